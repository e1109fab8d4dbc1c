import { belongsInRequest, guardOptions, picksCompilations } from './call-options.js';
import type { Transport } from './transport.js';
import type {
  CallOptions,
  PostProcessRequest,
  ProjectChange,
  ProjectPage,
  ServiceProject,
  Submission,
} from './types.js';

/** A caller's text as one segment of a path. URLs give "." and ".." a meaning that no escape removes. */
export function segment(text: string): string {
  if (/^\.{0,2}$/.test(text)) throw new TypeError(`${JSON.stringify(text)} is neither an id nor a project's name.`);
  return encodeURIComponent(text);
}

const pathOf = (name: string, action = ''): string => `/projects/${segment(name)}${action}`;

/** The routes under /projects. A compilation joins a project by naming it as `project`. */
export class ProjectsClient {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Makes the project or replaces its options; once work has started, only with `force`. */
  async put(
    name: string,
    options: Submission['options'] = {},
    { force, signal }: CallOptions & { force?: boolean } = {},
  ): Promise<ServiceProject> {
    return this.#transport.json('PUT', pathOf(name), { query: { force }, body: { options }, signal });
  }

  async get(name: string, { signal }: CallOptions = {}): Promise<ServiceProject> {
    return this.#transport.json('GET', pathOf(name), { signal });
  }

  async list({ signal, ...query }: CallOptions & { limit?: number; cursor?: string } = {}): Promise<ProjectPage> {
    return this.#transport.json('GET', '/projects', { query, signal });
  }

  async run(name: string, { timeout, signal }: CallOptions & { timeout?: number } = {}): Promise<ProjectChange> {
    return this.#transport.json('POST', pathOf(name, '/run'), { body: { timeout }, signal });
  }

  async postProcess(
    name: string,
    body: Omit<PostProcessRequest, 'name'>,
    { signal }: CallOptions = {},
  ): Promise<ProjectChange> {
    return this.#transport.json('POST', pathOf(name, '/post-process'), { body, signal });
  }

  async reset(name: string, { signal }: CallOptions = {}): Promise<ProjectChange> {
    return this.#transport.json('POST', pathOf(name, '/reset'), { signal });
  }

  /** Removes its compilations and keeps its options. */
  async clear(name: string, { signal }: CallOptions = {}): Promise<ProjectChange> {
    return this.#transport.json('POST', pathOf(name, '/clear'), { signal });
  }

  async delete(name: string, { signal }: CallOptions = {}): Promise<void> {
    await this.#transport.send('DELETE', pathOf(name), { signal });
  }
}

guardOptions(ProjectsClient.prototype, 1, ['get']);
guardOptions(ProjectsClient.prototype, 1, ['reset', 'clear', 'delete'], [], [picksCompilations]);
guardOptions(ProjectsClient.prototype, 1, ['run'], ['timeout'], [picksCompilations]);
guardOptions(ProjectsClient.prototype, 2, ['put'], ['force'], [belongsInRequest]);
guardOptions(ProjectsClient.prototype, 2, ['postProcess'], [], [belongsInRequest, picksCompilations]);
