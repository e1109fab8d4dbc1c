import { addedFields } from '../job/result.js';
import type { Connection } from './connection.js';
import { compilationNotFound, StoreError } from './errors.js';
import type { StoredJob } from './packed-job.js';
import {
  type Compilation,
  type CompilationStatus,
  type Counts,
  type LogLine,
  type Page,
  parseCompilation,
  parseCounts,
  parseStatus,
  RECORD_FIELDS,
  type Row,
  type Status,
} from './records.js';
import { COUNT, LIST } from './scripts/compilations.js';

export interface ListQuery {
  status?: Status;
  project?: string;
  name?: string;
  cursor?: string;
  limit?: number;
}

export interface StoredResult {
  compilation: Compilation;
  /** A CompilationResult as JSON text: final once the compilation has finished, else the best so far, if any. */
  result: string | undefined;
  /** A large result's gates, packed, if they were asked for. Its text has `null` in their place. */
  gates?: string;
}

/** Ids become parts of keys, so nothing else may pass for one. */
export function checkId(id: string): string {
  if (!/^[\da-f-]{36}$/.test(id)) throw compilationNotFound(id);
  return id;
}

export function invalidCursor(cursor: string): StoreError {
  const shown = JSON.stringify(cursor.slice(0, 100));
  return new StoreError('invalid_cursor', `The cursor ${shown} is not one of ours. Pass next_cursor as it was given.`);
}

/** How version 1.0.0 began every result. */
const EARLY_OPENING = /^\{"converged":\w+,"distance":[^,]+,"global_phase":[^,]+,"qudits":(\d+),/;

/** The stored text lacks `stop_reason`, which a cancel can set without reading the circuit, and may lack later fields. */
function completed({ stop_reason }: Compilation, result: string | null): string | undefined {
  if (!result) return undefined;
  const early = EARLY_OPENING.exec(result);
  const added = early && !result.includes('"distance_kind":"') && addedFields(Number(early[1]));
  return `${result.slice(0, -1)},${JSON.stringify({ ...added, stop_reason }).slice(1)}`;
}

/** Reads of one owner's compilations. Another owner's are not found. */
export class Reader {
  constructor(private readonly connection: Connection) {}

  /** One Redis command. */
  async fields(owner: string, id: string, names: readonly string[]): Promise<Row> {
    const key = this.connection.key(`c:${checkId(id)}`);
    const row = await this.connection.send((redis) => redis.hmget(key, ...names, 'owner'));
    if (row.pop() !== owner) throw compilationNotFound(id);
    return row;
  }

  async getWith(owner: string, id: string, names: string[]): Promise<{ compilation: Compilation; extra: Row }> {
    const row = await this.fields(owner, id, [...RECORD_FIELDS, ...names]);
    return { compilation: parseCompilation(id, row), extra: row.slice(RECORD_FIELDS.length) };
  }

  async status(owner: string, id: string): Promise<CompilationStatus> {
    return parseStatus(id, await this.fields(owner, id, ['status', 'resumes', 'progress']));
  }

  async get(owner: string, id: string): Promise<Compilation> {
    return parseCompilation(id, await this.fields(owner, id, RECORD_FIELDS));
  }

  async result(owner: string, id: string, withGates = false): Promise<StoredResult> {
    const { compilation, extra } = await this.getWith(owner, id, withGates ? ['result', 'gates'] : ['result']);
    return { compilation, result: completed(compilation, extra[0]), ...(extra[1] && { gates: extra[1] }) };
  }

  /** Whether the result has packed gates. This does not look at the owner, so it must be no part of a reply. */
  async isLarge(id: string): Promise<boolean> {
    const key = this.connection.key(`c:${checkId(id)}`);
    return (await this.connection.send((redis) => redis.hexists(key, 'gates'))) === 1;
  }

  /** The job and its result as they were at one moment. `unpackJob` takes what this returns. */
  async job(owner: string, id: string): Promise<StoredResult & StoredJob> {
    const { compilation, extra } = await this.getWith(owner, id, ['result', 'job']);
    const result = completed(compilation, extra[0]);
    return { compilation, result, job: extra[1] as string, options: compilation.options };
  }

  /** The latest lines, oldest first, and how many earlier ones were dropped. */
  async logs(owner: string, id: string): Promise<{ lines: LogLine[]; dropped: number }> {
    const key = this.connection.key(`c:${checkId(id)}:log`);
    const [[dropped], lines] = await Promise.all([
      this.fields(owner, id, ['dropped_lines']),
      this.connection.send((redis) => redis.lrange(key, 0, -1)),
    ]);
    return { lines: lines.map((line) => JSON.parse(line)), dropped: Number(dropped) };
  }

  /** Newest first. */
  async list(owner: string, { status, project, name, cursor, limit = 50 }: ListQuery = {}): Promise<Page<Compilation>> {
    if (cursor !== undefined && !/^\d{12}$/.test(cursor)) throw invalidCursor(cursor);
    const query = { owner, status, project, name, cursor, limit: limit + 1 };
    const found = await this.connection.run<[serial: string, id: string, row: Row][]>(LIST, query);
    return {
      items: found.slice(0, limit).map(([, id, row]) => parseCompilation(id, row)),
      next_cursor: found.length > limit ? found[limit - 1][0] : null,
    };
  }

  /** Every match, newest first, a page at a time. Compilations submitted meanwhile are left out. */
  async *pages(owner: string, filter: Pick<ListQuery, 'status' | 'project'>): AsyncGenerator<Compilation[]> {
    let cursor: string | undefined;
    do {
      const page = await this.list(owner, { ...filter, cursor, limit: 100 });
      yield page.items;
      cursor = page.next_cursor ?? undefined;
    } while (cursor);
  }

  async counts(owner: string): Promise<Counts> {
    return parseCounts(await this.connection.run<number[]>(COUNT, { owner }));
  }
}
