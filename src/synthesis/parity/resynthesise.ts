import type { Coupling } from '../../ansatz/coupling.js';
import type { Netlist } from '../../ansatz/netlist.js';
import type { Stretch } from '../../ansatz/stretches.js';
import type { Random } from '../../base/random.js';
import type { Meter } from '../rewrite/local-search.js';
import { Annealer } from './anneal.js';
import { fromPhasePolynomial, toPhasePolynomial } from './phase-polynomial.js';

/** In modelled microseconds: a step of annealing; and for each gate, the way to a phase polynomial and back. */
const STEP_COST = 0.06;
const CONVERSION_COST = 20;

/** In CNOTs. Much hotter, and the network melts into one far longer; much colder, and nothing moves. */
const TEMPERATURES = { hottest: 0.35, coldest: 0.19 };

/** Builds a new parity network for a stretch of CZs, no longer than the old, by cooling it for the meter's budget. */
export function annealParities(
  { netlist, places }: Stretch,
  coupling: Coupling,
  random: Random,
  meter: Meter,
): Netlist {
  const polynomial = toPhasePolynomial(netlist, random);
  const isCoupled = (a: number, b: number): boolean =>
    coupling.coresOn(places[a], places[b]).length + coupling.coresOn(places[b], places[a]).length > 0;
  const schedule = { steps: meter.budget / STEP_COST, ...TEMPERATURES };
  const gates = new Annealer(polynomial.network, isCoupled, random).anneal(schedule, meter.stopped);
  meter.work += meter.budget + CONVERSION_COST * gates.length;
  // Two parities with one code can mislead the annealing, once in millions of times.
  return fromPhasePolynomial(polynomial, gates) ?? netlist;
}
