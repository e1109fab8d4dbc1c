import type { Store } from '../../store/store.js';
import { Problem, retryAfter } from '../problem.js';

/** One owner's requests that this process may serve without asking Redis. */
interface Lease {
  left: number;
  endsAtMs: number;
  /** Whether the owner's second had nothing more to give. */
  exhausted: boolean;
  batch: number;
  renewal?: Promise<void>;
}

/** What a process holds but does not use is lost to the others, so a batch is at most this share of the limit. */
const LARGEST_SHARE = 1 / 50;

/**
 * Holds each owner to a number of requests a second, over all API processes. Requests are leased from Redis in batches
 * that grow with the traffic, so that most of them cost no round trip.
 */
export class RateLimiter {
  readonly #store: Pick<Store, 'takeRequests'>;
  readonly #limit: number;
  readonly #leases = new Map<string, Lease>();

  constructor(store: Pick<Store, 'takeRequests'>, requestsPerSecond: number) {
    this.#store = store;
    this.#limit = requestsPerSecond;
  }

  /** Takes one request if that needs no word with Redis. */
  tryTake(owner: string): boolean {
    if (this.#limit === 0) return true;
    const lease = this.#leases.get(owner);
    if (!lease || lease.left === 0 || performance.now() >= lease.endsAtMs) return false;
    lease.left--;
    return true;
  }

  /** Takes one request, or throws. */
  async take(owner: string): Promise<void> {
    const lease = this.#leases.get(owner) ?? { left: 0, endsAtMs: 0, exhausted: false, batch: 1 };
    this.#leases.set(owner, lease);
    while (!this.tryTake(owner)) {
      if (lease.exhausted && performance.now() < lease.endsAtMs) {
        const detail = `You have made more than ${this.#limit} requests in one second. Slow down; ?wait saves polling.`;
        throw new Problem(429, 'rate_limited', detail, retryAfter(1));
      }
      lease.renewal ??= this.#renew(owner, lease).finally(() => {
        lease.renewal = undefined;
      });
      await lease.renewal;
    }
  }

  async #renew(owner: string, lease: Lease): Promise<void> {
    const wanted = performance.now() < lease.endsAtMs ? lease.batch * 2 : lease.batch / 2;
    lease.batch = Math.ceil(Math.min(wanted, this.#limit * LARGEST_SHARE));
    const { granted, resetMs } = await this.#store.takeRequests(owner, lease.batch, this.#limit);
    lease.left = granted;
    lease.exhausted = granted < lease.batch;
    lease.endsAtMs = performance.now() + Math.max(resetMs, 1);
  }
}
