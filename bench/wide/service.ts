import { seededRandom } from '../../src/base/random.js';
import { using } from '../children.js';
import { Service } from '../service.js';
import { heavyHex, MIXED, nearbyGates, toQasm } from './formulas.js';
import { wideBody } from './runs.js';

/** Gives `work` a fresh service whose wide compiler is warm, from a circuit that no section measures. */
export function withWideService<Result>(work: (service: Service) => Promise<Result>): Promise<Result> {
  return using(Service.start(), async (service) => {
    const qasm = toQasm(nearbyGates(seededRandom(0), 12, 60, MIXED));
    for (const edges of [undefined, heavyHex(3, 7)]) await service.finish(wideBody({ qasm, edges }, { timeout: 0.5 }));
    return work(service);
  });
}
