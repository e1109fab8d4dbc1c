import type { Improvement } from '../job/result.js';
import type { Channels, Listener } from './channels.js';
import type { Connection } from './connection.js';
import { compilationNotFound, isOutage } from './errors.js';
import { checkId, type Reader } from './reader.js';
import { type CompilationEvent, type CompilationStatus, isFinished, parseStatus, type Row } from './records.js';

/** Stands in the inbox for messages that may have been missed. */
const GAP = Symbol('gap');

/** A reader that has fallen this far behind gets the present status instead. */
const MAX_BACKLOG = 1000;

const STATE_FIELDS = ['status', 'resumes', 'progress', 'revision'];

/** Follows compilations as they change, by pub/sub. */
export class Watcher {
  constructor(
    private readonly connection: Connection,
    private readonly channels: Channels,
    private readonly reader: Reader,
  ) {}

  /**
   * The present status, then each change of status and each better circuit. It ends after a finished status, after
   * `deleted`, or when `signal` aborts. It throws when the compilation is not found at first, or Redis is away.
   */
  async *watch(owner: string, id: string, signal: AbortSignal): AsyncGenerator<CompilationEvent> {
    const channel = this.connection.key(`events:${checkId(id)}`);
    const inbox: (string | typeof GAP)[] = [GAP];
    let wake = (): void => {};
    const receive = (entry: string | typeof GAP): void => {
      if (inbox.push(entry) > MAX_BACKLOG) inbox.splice(0, inbox.length, GAP);
      wake();
    };
    const listener: Listener = { message: receive, gap: () => receive(GAP) };
    const onAbort = (): void => wake();
    signal.addEventListener('abort', onAbort);
    try {
      await this.channels.listen(channel, listener);
      let revision = 0;
      do {
        const entry = inbox.shift();
        if (entry === undefined) {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
          continue;
        }
        const update = await this.interpret(owner, id, entry, revision === 0);
        if (!update) return yield { type: 'deleted' };
        const [state, improvements] = update;
        for (const improvement of improvements) yield { type: 'improvement', improvement };
        // A message may be older than what was read. What is read is the truth, also when a failover has undone changes.
        if (entry === GAP ? Number(state[3]) === revision : Number(state[3]) <= revision) continue;
        revision = Number(state[3]);
        const status = parseStatus(id, state);
        yield { type: 'status', status };
        if (isFinished(status.status)) return;
      } while (!signal.aborted);
    } finally {
      signal.removeEventListener('abort', onAbort);
      this.channels.forget(channel, listener);
    }
  }

  /** Undefined means that the compilation has been deleted. */
  private async interpret(
    owner: string,
    id: string,
    entry: string | typeof GAP,
    first: boolean,
  ): Promise<[Row, Improvement[]] | undefined> {
    if (entry === 'deleted') return undefined;
    if (entry !== GAP) return JSON.parse(entry);
    try {
      return [await this.reader.fields(owner, id, STATE_FIELDS), []];
    } catch (error) {
      if (first || isOutage(error)) throw error;
      return undefined;
    }
  }

  /** The status once the compilation has finished, or as it is when `signal` aborts. */
  async waitUntilFinished(owner: string, id: string, signal: AbortSignal): Promise<CompilationStatus> {
    for await (const event of this.watch(owner, id, signal)) {
      if (event.type === 'deleted') throw compilationNotFound(id);
      if (event.type === 'status' && isFinished(event.status.status)) return event.status;
    }
    return this.reader.status(owner, id);
  }
}
