import { show } from '../base/suggest.js';
import { factorTarget } from '../circuit/factor.js';
import { namedUnitary } from '../circuit/named.js';
import type { Target } from '../circuit/target.js';
import { connectedParts, targetEdges } from '../circuit/topology.js';
import type { Extensions } from '../job/extensions.js';
import type { Job } from '../job/job.js';
import { checkGate, impossible } from '../job/options/gates.js';
import { structureCircuit } from '../job/structure.js';
import { type Matrix, multiply } from '../linalg/matrix.js';
import type { TargetObjective } from '../objectives/objective.js';

/** The most qudits that a device's coupling map may have. */
const MAX_DEVICE_QUDITS = 1024;

function checkEdges({ target, options: { gateset } }: Job): void {
  if (typeof gateset.topology === 'string') return;
  const count = Math.max(MAX_DEVICE_QUDITS, target.placement?.declared ?? 0);
  const i = gateset.topology.findIndex(([a, b]) => Math.max(a, b) >= count);
  if (i < 0) return;
  impossible(
    'invalid_edge',
    `options.gateset.topology[${i}] is [${gateset.topology[i].join(', ')}], which is out of range: a device has at most ${count} qudits. Use qudits from 0 to ${count - 1}.`,
  );
}

/** The sets of qudits that the target entangles. */
function entangledSets(target: Target): number[][] {
  return factorTarget(target)
    .map((factor) => factor.qudits)
    .filter((qudits) => qudits.length > 1);
}

function checkConnected({ target, options: { gateset } }: Job): void {
  const parts = connectedParts(targetEdges(gateset, target), target.qudits);
  if (parts.length === 1) return;
  const split = entangledSets(target).find((set) => !parts.some((part) => set.every((qudit) => part.includes(qudit))));
  if (!split) return;
  const list = (qudits: number[]): string =>
    `{${qudits.map((qudit) => target.placement?.active[qudit] ?? qudit).join(', ')}}`;
  const idle = target.placement ? ' Idle qubits were set aside and are not routed through.' : '';
  const count = target.placement?.declared ?? target.qudits;
  const isLarger = typeof gateset.topology !== 'string' && gateset.topology.flat().some((qudit) => qudit >= count);
  const remedy = isLarger
    ? `Only the edges among the target's own qudits, 0 to ${count - 1}, are used. Choose ${count} connected qudits of the device, and number them from 0 in the topology.`
    : 'Add an edge between the parts.';
  impossible(
    'disconnected_topology',
    `options.gateset.topology leaves the parts ${parts.map(list).join(' and ')} unconnected, but the target entangles qudits ${list(split)}.${idle} ${remedy}`,
  );
}

function checkEntangling({ target, options: { gateset } }: Job, extensions: Extensions): void {
  const { radix, two_qudit } = gateset;
  const isProduct = (matrix: Matrix): boolean => entangledSets({ qudits: 2, radix, matrix }).length === 0;
  const hasEntangler = two_qudit.some((spec) => {
    // Every built-in gate without parameters of the caller's entangles, but for these.
    if (Object.keys(spec).length === 2 && !['IDENTITY', 'SWAP'].includes(spec.name) && !extensions.gates.has(spec.name))
      return true;
    const { gate, params = [] } = checkGate(spec, radix, 'options.gateset.two_qudit', extensions);
    const matrix = gate.matrix(params);
    return !isProduct(matrix) && !isProduct(multiply(namedUnitary('swap', { radix }), matrix));
  });
  if (hasEntangler || entangledSets(target).length === 0) return;
  impossible(
    'invalid_gateset',
    `options.gateset.two_qudit is ${two_qudit.map(({ name }) => show(name)).join(', ')}, which cannot entangle, but the target does. Add a gate such as CNOT.`,
  );
}

/** Refuses a job that no amount of search could finish. */
export function checkFeasible(job: Job, objective: TargetObjective, extensions: Extensions): void {
  const { target, options } = job;
  checkEdges(job);
  if (options.structure) {
    structureCircuit(job, extensions);
    return;
  }
  // When only part of the target counts, a circuit need not entangle all that the target does.
  const wholeState = target.initial && objective.inStep && objective.guide.rows.length === target.matrix.rows;
  if (!objective.wholeUnitary && !wholeState) return;
  checkConnected(job);
  checkEntangling(job, extensions);
}
