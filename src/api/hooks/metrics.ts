import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { isOutage } from '../../store/errors.js';
import type { Fleet } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import type { Offloader } from '../offload/offloader.js';
import type { Waits } from '../waits.js';

let processRegistry: Registry | undefined;

/** These describe the process and cannot be stopped, so every app in it shares one set. */
function processMetrics(): Registry {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry, eventLoopMonitoringPrecision: 50 });
  }
  return processRegistry;
}

/** Figures that are counted elsewhere, and copied into a new registry at each scrape. */
class Snapshot {
  readonly registry = new Registry();

  add(kind: 'gauge' | 'counter', name: string, help: string, values: number | Record<string, number>): void {
    const labelNames = typeof values === 'number' ? [] : ['status'];
    const settings = { name: `gatewright_${name}`, help, labelNames, registers: [this.registry] };
    const metric = kind === 'gauge' ? new Gauge(settings) : new Counter(settings);
    if (typeof values === 'number') metric.inc(values);
    else for (const [status, value] of Object.entries(values)) metric.inc({ status }, value);
  }

  addFleet({ counts, queueAgeSeconds, workers, threads, totals }: Fleet): void {
    const { completed, failed, cancelled } = totals;
    this.add('gauge', 'queue_depth', 'Compilations that wait for a worker.', counts.queued);
    this.add('gauge', 'queue_age_seconds', 'How long the longest-waiting compilation has waited.', queueAgeSeconds);
    this.add('gauge', 'compilations', 'Stored compilations.', counts);
    this.add('gauge', 'workers', 'Live worker processes.', workers);
    this.add('gauge', 'worker_threads', 'Compute threads of the live workers.', threads);
    this.add('counter', 'compilations_submitted_total', 'Compilations accepted.', totals.submitted);
    this.add('counter', 'compilations_finished_total', 'Compilations finished.', { completed, failed, cancelled });
    this.add('counter', 'resumes_total', 'Times a worker took a compilation up again.', totals.resumes);
    this.add('counter', 'recoveries_total', 'Compilations taken back from lost workers.', totals.recoveries);
    this.add('counter', 'work_seconds_total', 'Seconds of work on compilations.', totals.seconds);
  }
}

export class Metrics {
  readonly #process = processMetrics();
  readonly #requests = new Registry();
  readonly #durations = new Histogram({
    name: 'gatewright_http_request_duration_seconds',
    help: 'Requests that this process answered.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [this.#requests],
  });

  /** `route` is the pattern, never the caller's path. */
  observe(method: string, route: string, status: number, seconds: number): void {
    this.#durations.observe({ method, route, status }, seconds);
  }

  /** While Redis is away the fleet's figures are left out, rather than given as zero. */
  async scrape({ store, waits, offloader }: { store: Store; waits: Waits; offloader: Offloader }): Promise<string> {
    const fleet = await store.fleet().catch((error) => {
      if (!isOutage(error)) throw error;
    });
    const snapshot = new Snapshot();
    snapshot.add('gauge', 'redis_up', 'Whether Redis answers this process.', fleet ? 1 : 0);
    if (fleet) snapshot.addFleet(fleet);
    snapshot.add('gauge', 'http_waiting', 'Open long polls and event streams.', waits.count);
    snapshot.add('counter', 'http_heavy_operations_total', 'Work that was moved off the main thread.', offloader.moved);
    return Registry.merge([snapshot.registry, this.#requests, this.#process]).metrics();
  }
}
