import type { Edge, Gateset, Topology } from './gateset.js';
import type { Target } from './target.js';

/** The edges of a topology on this many qudits. Listed edges come back as they are, unchecked. */
export function edgesOf(topology: Topology, qudits: number): Edge[] {
  if (typeof topology !== 'string') return topology.map(([a, b]) => [a, b]);
  const edges: Edge[] = [];
  for (let b = 1; b < qudits; b++) {
    if (topology === 'all') for (let other = b; other < qudits; other++) edges.push([b - 1, other]);
    else edges.push([topology === 'star' ? 0 : b - 1, b]);
  }
  if (topology === 'ring' && qudits > 2) edges.push([qudits - 1, 0]);
  return edges;
}

/**
 * The gateset's edges in the target's own qudit numbers, each once. The topology is laid out on all the declared qubits,
 * and edges that touch one that was set aside, or one that the target lacks, are left out.
 */
export function targetEdges(
  gateset: Pick<Gateset, 'topology' | 'directed'>,
  target: Pick<Target, 'qudits' | 'placement'>,
): Edge[] {
  const { qudits, placement } = target;
  const declared = placement && gateset.topology !== 'all' ? placement : undefined;
  const own = (qudit: number): number => (declared ? declared.active.indexOf(qudit) : qudit);
  const edges = new Map<number, Edge>();
  for (const edge of edgesOf(gateset.topology, declared?.declared ?? qudits)) {
    const [a, b] = edge.map(own);
    if (a === b || Math.min(a, b) < 0 || Math.max(a, b) >= qudits) continue;
    const key = gateset.directed || a < b ? a * qudits + b : b * qudits + a;
    if (!edges.has(key)) edges.set(key, [a, b]);
  }
  return [...edges.values()];
}

/** The sets of qudits that edges join, whatever their direction: each ascending, ordered by their first. */
export function connectedParts(edges: readonly Edge[], qudits: number): number[][] {
  const all = Array.from({ length: qudits }, (_, qudit) => qudit);
  let labels = all;
  for (const [a, b] of edges) {
    const [low, high] = [Math.min(labels[a], labels[b]), Math.max(labels[a], labels[b])];
    if (low !== high) labels = labels.map((label) => (label === high ? low : label));
  }
  return all.filter((qudit) => labels[qudit] === qudit).map((first) => all.filter((qudit) => labels[qudit] === first));
}
