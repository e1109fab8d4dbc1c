import type { Extensions } from '../../job/extensions.js';
import { openBody } from '../body/open.js';
import type { ReceivedBody } from '../body/receive.js';
import { noteGarbage, textLength } from './garbage.js';
import { type InputOf, type OperationName, type OutputOf, perform } from './operations.js';
import { type Order, type SideThread, TooExpensive } from './side-thread.js';
import { OUT_OF_TIME, withinTime } from './time-box.js';

export interface Caller {
  owner: string;
  /** Aborts when nobody waits for the answer any more. */
  gone: AbortSignal;
}

/** Stored text longer than this goes straight to the side thread: parsing it cannot be interrupted. */
const SMALL_INPUT_CHARACTERS = 256 * 1024;

const INLINE_MS = 50;

/**
 * A flood of overruns must not add up to a stall. Each one takes a while to be forgiven, and while more than a few are
 * held against it, the main thread gives work less time.
 */
const FORGIVEN_AFTER_MS = 500;
const OVERRUNS_TOLERATED = 3;
const WARY_INLINE_MS = 8;

/** These read a program. One with very many fences is within its limits, and yet too much for the usual side thread. */
const MAY_BE_LARGE: readonly OperationName[] = ['submission', 'resolveAgain', 'target'];

const NO_BODY: ReceivedBody = { small: true, load: async () => ({ bytes: new Uint8Array() }) };

/**
 * Runs operations without stalling other callers. A small input can still be expensive (a few lines of OpenQASM can
 * expand to 200,000 gates), so it is tried on the main thread against the clock, and moved if it overruns.
 */
export class Offloader {
  readonly #extensions: Extensions;
  readonly #thread: SideThread;
  readonly #largeThread: SideThread;
  #allForgivenAtMs = 0;
  /** How many operations have gone to a side thread. */
  moved = 0;

  constructor(extensions: Extensions, thread: SideThread, largeThread: SideThread) {
    this.#extensions = extensions;
    this.#thread = thread;
    this.#largeThread = largeThread;
  }

  /** `load` is called again when moved work begins, so that large inputs are not held while they wait. */
  async run<Name extends OperationName>(
    caller: Caller,
    name: Name,
    load: () => InputOf<Name> | Promise<InputOf<Name>>,
    body: ReceivedBody = NO_BODY,
  ): Promise<OutputOf<Name>> {
    const output = body.small ? await this.#tryHere(name, await load(), body) : OUT_OF_TIME;
    if (output !== OUT_OF_TIME) return output as OutputOf<Name>;
    return this.#move(this.#thread, caller, name, load, body).catch((error) => {
      if (!(error instanceof TooExpensive && error.lacks === 'memory' && MAY_BE_LARGE.includes(name))) throw error;
      return this.#move(this.#largeThread, caller, name, load, body);
    });
  }

  /** For a large result. It has a thread of its own, with more memory, and no other work waits for the seconds it takes. */
  runLarge<Name extends OperationName>(
    caller: Caller,
    name: Name,
    load: () => Promise<InputOf<Name>>,
  ): Promise<OutputOf<Name>> {
    return this.#move(this.#largeThread, caller, name, load, NO_BODY);
  }

  async #move<Name extends OperationName>(
    thread: SideThread,
    caller: Caller,
    name: Name,
    load: () => InputOf<Name> | Promise<InputOf<Name>>,
    body: ReceivedBody,
  ): Promise<OutputOf<Name>> {
    this.moved++;
    const order = async (): Promise<Order> => ({ name, input: await load(), body: await body.load() });
    const moved = await thread.run(caller.owner, order, caller.gone);
    // It is copied once more on its way to Redis or the caller.
    noteGarbage(2 * textLength(moved));
    return moved as OutputOf<Name>;
  }

  async #tryHere(name: OperationName, input: object, body: ReceivedBody): Promise<unknown> {
    const length = textLength(input);
    if (length > SMALL_INPUT_CHARACTERS) {
      noteGarbage(length);
      return OUT_OF_TIME;
    }
    const surroundings = { extensions: this.#extensions, body: await openBody(await body.load()) };
    const unforgivenMs = Math.max(0, this.#allForgivenAtMs - performance.now());
    const wary = unforgivenMs > OVERRUNS_TOLERATED * FORGIVEN_AFTER_MS;
    const output = withinTime(wary ? WARY_INLINE_MS : INLINE_MS, () => perform(name, input, surroundings));
    if (output === OUT_OF_TIME && !wary) this.#allForgivenAtMs = performance.now() + unforgivenMs + FORGIVEN_AFTER_MS;
    return output;
  }

  async close(): Promise<void> {
    await Promise.all([this.#thread.stop(), this.#largeThread.stop()]);
  }
}
