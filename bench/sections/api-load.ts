// The API under load, and with much stored. All the traffic is on loopback, and bounded.
import autocannon from 'autocannon';
import { randomIndex, seededRandom } from '../../src/base/random.js';
import { startNode, using } from '../children.js';
import { atLeast, atMost, duration, figure, times } from '../report/cells.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';
import { lowMedian, quantile } from '../statistics.js';

const CONNECTIONS = 50;

/** Two medians of the same thing differ by up to this much. */
const TOLERANCE = 1.1;

interface Latency {
  route: string;
  /** The median and the 99th percentile, for each number of stored compilations. */
  seconds: number[][];
}

interface LoadRow {
  key: string;
  stored: number[];
  latencies: Latency[];
  /** Requests a second in each round. */
  polling: { ours: number[]; bare: number[] };
  peakMegabytes: number;
}

interface Stock {
  service: Service;
  ids: string[];
}

/** Stores compilations through the API without starting them. */
async function stock(service: Service, count: number): Promise<Stock> {
  const ids: string[] = [];
  let sent = 0;
  const submitMany = async (): Promise<void> => {
    while (sent < count) {
      const body = JSON.stringify({ name: `stored ${sent++}`, target: { named: 'cnot' }, start: false });
      ids.push((await service.submit(body)).id);
    }
  };
  await Promise.all(Array.from({ length: 16 }, submitMany));
  return { service, ids };
}

/** One request at a time, taking turns between the services. The first half of the rounds is the warm-up. */
async function timeRoute(stocks: Stock[], route: string, rounds: number): Promise<Latency> {
  const random = seededRandom(1);
  const samples = stocks.map((): number[] => []);
  for (let round = -rounds; round < rounds; round++) {
    for (const [i, { service, ids }] of stocks.entries()) {
      const path = route.replace('{id}', ids[randomIndex(random, ids.length)]);
      const startMs = performance.now();
      await service.get(path);
      if (round >= 0) samples[i].push((performance.now() - startMs) / 1000);
    }
  }
  return { route, seconds: samples.map((sample) => [quantile(sample, 0.5), quantile(sample, 0.99)]) };
}

async function requestRate(url: string, seconds: number): Promise<number> {
  const result = await autocannon({ url, connections: CONNECTIONS, duration: seconds });
  if (result.errors + result.non2xx > 0) throw new Error(`${url}: ${result.errors} errors, ${result.non2xx} refusals.`);
  return result['2xx'] / result.duration;
}

async function pollingRates({ service, ids }: Stock, rounds: number, seconds: number): Promise<LoadRow['polling']> {
  const path = `/compilations/${ids[0]}/status`;
  const status = JSON.stringify(await service.get(path));
  return using(startNode('bench/programs/bare-route.js', [status], { REDIS_URL: service.redis.url }), async (child) => {
    const [bareUrl] = await child.line(/^http:\S+/);
    const rates: LoadRow['polling'] = { ours: [], bare: [] };
    for (const url of [bareUrl, service.url + path]) await requestRate(url, 1);
    for (let round = 0; round < rounds; round++) {
      rates.bare.push(await requestRate(bareUrl, seconds));
      rates.ours.push(await requestRate(service.url + path, seconds));
    }
    return rates;
  });
}

async function measureLoad(services: Service[], quick: boolean): Promise<LoadRow> {
  const stored = quick ? [1000, 10_000] : [10_000, 100_000];
  let peakMegabytes = 0;
  const sample = (): void => {
    peakMegabytes = Math.max(peakMegabytes, services[1].api.residentMegabytes());
  };
  const sampler = setInterval(sample, 500);
  try {
    const stocks = [await stock(services[0], stored[0]), await stock(services[1], stored[1])];
    const latencies: Latency[] = [];
    for (const route of ['/compilations/{id}/status', '/compilations', '/compilations?status=pending']) {
      latencies.push(await timeRoute(stocks, route, (quick ? 100 : 500) * (route.includes('{id}') ? 8 : 1)));
    }
    const polling = await pollingRates(stocks[1], quick ? 1 : 3, quick ? 1 : 3);
    sample();
    return { key: 'api', stored, latencies, polling, peakMegabytes };
  } finally {
    clearInterval(sampler);
  }
}

export const apiLoad: Section<LoadRow> = {
  name: 'service',
  title: 'The API under load',

  measure: ({ quick }, save) =>
    using(Service.start({ workers: 0 }), (small) =>
      using(Service.start({ workers: 0 }), async (large) => save(await measureLoad([small, large], quick))),
    ),

  present([{ stored, latencies, polling, peakMegabytes }]): Findings {
    const [ours, bare] = [lowMedian(polling.ours), lowMedian(polling.bare)];
    const [few, many] = stored.map(figure);
    const growth = ({ seconds }: Latency): number => seconds[1][0] / seconds[0][0];
    return {
      goals: [
        atLeast('Rate of status polling over a bare Fastify route with one Redis read', ours / bare, 0.5),
        ...latencies.map((latency) =>
          atMost(`Latency of \`GET ${latency.route}\` with ${many} stored over ${few}`, growth(latency), TOLERANCE),
        ),
        atMost("The API's peak memory", peakMegabytes, 250, ' MB'),
      ],
      notes: [`It answers ${figure(ours)} status polls a second over ${CONNECTIONS} connections.`],
      tables: [
        {
          caption: `Requests a second over ${CONNECTIONS} connections, with ${many} compilations stored.`,
          detail: true,
          head: ['Status polling', 'Bare route', 'Ratio'],
          rows: [[figure(ours), figure(bare), times(ours / bare)]],
        },
        {
          detail: true,
          head: ['Route', `Median, ${few} stored`, '99%', `Median, ${many} stored`, '99%'],
          rows: latencies.map(({ route, seconds }) => [`\`GET ${route}\``, ...seconds.flat().map(duration)]),
        },
      ],
    };
  },
};
