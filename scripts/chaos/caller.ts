import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 4000;

export class Refusal extends Error {}

/** A caller as the documentation asks for one: it repeats a request, on the next API, after a 503 or no reply. */
export class Caller {
  retries = 0;
  private next = 0;

  constructor(private readonly urls: string[]) {}

  /** Throws a Refusal for any other. */
  async send<Reply>(path: string, body?: object, idempotencyKey?: string): Promise<Reply> {
    const request = body && {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json', ...(idempotencyKey && { 'idempotency-key': idempotencyKey }) },
    };
    for (;;) {
      const url = this.urls[this.next++ % this.urls.length] + path;
      const reply = await fetch(url, { ...request, signal: AbortSignal.timeout(PATIENCE_MS) })
        .then(async (response) => ({ status: response.status, text: await response.text() }))
        .catch(() => undefined);
      if (reply && reply.status < 300) return JSON.parse(reply.text);
      if (reply && reply.status !== 503) throw new Refusal(`${path} answered ${reply.status}: ${reply.text}`);
      this.retries++;
      await sleep(100);
    }
  }
}
