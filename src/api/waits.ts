import type { FastifyReply } from 'fastify';

/** The long polls and event streams that are open, so that a shutdown can end them. */
export class Waits {
  readonly #open = new Set<() => void>();
  ended = false;

  get count(): number {
    return this.#open.size;
  }

  /** A signal that aborts after `seconds`, if given, when the reply is over, or at shutdown. */
  begin(reply: FastifyReply, seconds?: number): AbortSignal {
    const controller = new AbortController();
    const end = (): void => {
      clearTimeout(timer);
      this.#open.delete(end);
      if (this.ended) reply.header('connection', 'close');
      controller.abort('ended');
    };
    const timer = seconds === undefined ? undefined : setTimeout(end, seconds * 1000);
    this.#open.add(end);
    if (this.ended || reply.raw.destroyed) end();
    else reply.raw.once('close', end);
    return controller.signal;
  }

  endAll(): void {
    this.ended = true;
    for (const end of this.#open) end();
  }
}
