import type { Compilations, RunRequest } from './compilations.js';
import type { Connection } from './connection.js';
import { StoreError } from './errors.js';
import { invalidCursor, type Reader } from './reader.js';
import { type Compilation, isoTime, type Page, type Project, parseCounts } from './records.js';
import { DELETE_PROJECT, GET_PROJECT, LIST_PROJECTS, PUT_PROJECT } from './scripts/projects.js';

type Description = [name: string, options: string, created: string, counts: number[]];

function parseProject([name, options, created, values]: Description): Project {
  const counts = parseCounts(values);
  const complete = counts.pending + counts.queued + counts.running === 0;
  const all_completed = complete && counts.failed + counts.cancelled === 0;
  return { name, options: JSON.parse(options), created_at: isoTime(created), counts, complete, all_completed };
}

/** The same text for the same options, in whatever order their keys came. */
function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, entry) =>
    entry && typeof entry === 'object' && !Array.isArray(entry)
      ? Object.fromEntries(Object.entries(entry).sort(([a], [b]) => (a < b ? -1 : 1)))
      : entry,
  );
}

/** One owner's projects. A bulk action takes one compilation at a time, and can be repeated if it is cut short. */
export class Projects {
  constructor(
    private readonly connection: Connection,
    private readonly reader: Reader,
    private readonly compilations: Compilations,
  ) {}

  async put(
    owner: string,
    name: string,
    options: Record<string, unknown>,
    force: boolean = false,
  ): Promise<{ project: Project; created: boolean }> {
    const args = { owner, name, options: canonicalJson(options), force: force ? 1 : undefined };
    const [outcome, description] = await this.connection.run<[string, Description]>(PUT_PROJECT, args);
    if (outcome === 'started') {
      const problem = `Project ${JSON.stringify(name)} has compilations that were started under its present options.`;
      throw new StoreError('project_started', `${problem} Reset it first, or repeat this with ?force=true.`);
    }
    return { project: parseProject(description), created: outcome === 'created' };
  }

  async find(owner: string, name: string): Promise<Project | undefined> {
    const description = await this.connection.run<Description | null>(GET_PROJECT, { owner, name });
    return description ? parseProject(description) : undefined;
  }

  async get(owner: string, name: string): Promise<Project> {
    const project = await this.find(owner, name);
    if (project) return project;
    throw new StoreError('project_not_found', `There is no project ${JSON.stringify(name)}. Create it with a PUT.`);
  }

  /** In order of name. */
  async list(owner: string, { cursor, limit = 50 }: { cursor?: string; limit?: number } = {}): Promise<Page<Project>> {
    const after = cursor === undefined ? undefined : Buffer.from(cursor, 'base64url').toString();
    if (after !== undefined && Buffer.from(after).toString('base64url') !== cursor) throw invalidCursor(`${cursor}`);
    const found = await this.connection.run<Description[]>(LIST_PROJECTS, { owner, after, limit: limit + 1 });
    return {
      items: found.slice(0, limit).map(parseProject),
      next_cursor: found.length > limit ? Buffer.from(found[limit - 1][0]).toString('base64url') : null,
    };
  }

  /**
   * Calls `action` on each compilation that the project holds now, oldest first, and returns what it returned. Those
   * that are deleted meanwhile, or turn out not to be runnable, are passed over.
   */
  async forEach<Outcome>(
    owner: string,
    name: string,
    wanted: (compilation: Compilation) => boolean,
    action: (id: string) => Promise<Outcome>,
  ): Promise<Outcome[]> {
    await this.get(owner, name);
    const ids: string[] = [];
    for await (const page of this.reader.pages(owner, { project: name })) {
      ids.push(...page.filter(wanted).map(({ id }) => id));
    }
    const outcomes: Outcome[] = [];
    for (const id of ids.reverse()) {
      try {
        outcomes.push(await action(id));
      } catch (error) {
        const code = error instanceof StoreError && error.code;
        if (code !== 'compilation_not_found' && code !== 'not_runnable') throw error;
      }
    }
    return outcomes;
  }

  /** Runs those that are pending, cancelled or timed out, and returns their ids. */
  run(owner: string, name: string, request: RunRequest): Promise<string[]> {
    return this.forEach(
      owner,
      name,
      ({ status, stop_reason }) => status === 'pending' || status === 'cancelled' || stop_reason === 'timeout',
      async (id) => (await this.compilations.run(owner, id, request)).id,
    );
  }

  reset(owner: string, name: string): Promise<string[]> {
    return this.forEach(
      owner,
      name,
      () => true,
      async (id) => (await this.compilations.reset(owner, id)).id,
    );
  }

  /** Deletes its compilations and keeps its options. */
  clear(owner: string, name: string): Promise<string[]> {
    return this.forEach(
      owner,
      name,
      () => true,
      (id) => this.compilations.delete(owner, id).then(() => id),
    );
  }

  async delete(owner: string, name: string): Promise<void> {
    do await this.clear(owner, name);
    while (!(await this.connection.run<number>(DELETE_PROJECT, { owner, name })));
  }
}
