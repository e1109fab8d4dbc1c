// The benchmark's own simulator. It shares no gate or formula with the product, so it judges every program alike.
import type { Operation } from '../src/circuit/circuit.js';
import { distance, identity, type Matrix, zeros } from '../src/linalg/matrix.js';

export type Edge = [number, number];
export type Topology = 'linear' | 'ring' | 'star' | 'all' | Edge[];

export const THRESHOLD = 1e-10;

/** A circuit of U3 and CNOT gates. */
export interface Answer {
  gates: Operation[];
  /** Where each qubit ends up, from a program that routes by permuting them. */
  outputs?: number[];
}

export interface Check {
  cnots: number;
  distance: number;
  /** Why the circuit is not a solution. */
  fault?: string;
}

export function qubitsOf(matrix: Matrix): number {
  return Math.log2(matrix.rows);
}

export function edgesFor(topology: Topology, qubits: number): Edge[] {
  if (typeof topology !== 'string') return topology;
  const edges: Edge[] = [];
  for (let a = 0; a < qubits; a++) {
    for (let b = a + 1; b < qubits; b++) {
      const next = b === a + 1;
      const joined = { linear: next, ring: next || b - a === qubits - 1, star: a === 0, all: true };
      if (joined[topology]) edges.push([a, b]);
    }
  }
  return edges;
}

export function u3(qubit: number, theta: number, phi: number, lambda: number): Operation {
  return { name: 'U3', params: [theta, phi, lambda], qudits: [qubit] };
}

export function cnot(control: number, target: number): Operation {
  return { name: 'CNOT', params: [], qudits: [control, target] };
}

/** `starts` holds the offset of each row, so that a CNOT only exchanges offsets. */
function applyU3({ re, im, cols }: Matrix, starts: number[], bit: number, [theta, phi, lambda]: number[]): void {
  const [c, s] = [Math.cos(theta / 2), Math.sin(theta / 2)];
  const [br, bi] = [-s * Math.cos(lambda), -s * Math.sin(lambda)];
  const [cr, ci] = [s * Math.cos(phi), s * Math.sin(phi)];
  const [dr, di] = [c * Math.cos(phi + lambda), c * Math.sin(phi + lambda)];
  for (let row = 0; row < starts.length; row++) {
    if (row & bit) continue;
    for (let x = starts[row], y = starts[row | bit], end = x + cols; x < end; x++, y++) {
      const xr = re[x];
      const xi = im[x];
      const yr = re[y];
      const yi = im[y];
      re[x] = c * xr + br * yr - bi * yi;
      im[x] = c * xi + br * yi + bi * yr;
      re[y] = cr * xr - ci * xi + dr * yr - di * yi;
      im[y] = cr * xi + ci * xr + dr * yi + di * yr;
    }
  }
}

/** The circuit's first `cols` columns, with qubit 0 most significant. */
export function simulate({ gates, outputs }: Answer, qubits: number, cols: number = 2 ** qubits): Matrix {
  const size = 2 ** qubits;
  const bitOf = (qubit: number): number => size >> (qubit + 1);
  const work = cols === size ? identity(size) : zeros(size, cols);
  for (let i = 0; i < cols; i++) work.re[i * cols + i] = 1;
  let starts = Array.from({ length: size }, (_, row) => row * cols);
  for (const { name, params, qudits } of gates) {
    const [first, second] = qudits.map(bitOf);
    if (name === 'U3') applyU3(work, starts, first, params);
    else starts = starts.map((start, row, before) => (row & first ? before[row ^ second] : start));
  }
  const result = zeros(size, cols);
  for (let row = 0; row < size; row++) {
    const held = outputs?.reduce((sum, place, qubit) => sum + (row & bitOf(qubit) ? bitOf(place) : 0), 0) ?? row;
    result.re.set(work.re.subarray(starts[held], starts[held] + cols), row * cols);
    result.im.set(work.im.subarray(starts[held], starts[held] + cols), row * cols);
  }
  return result;
}

function isWellFormed({ name, params, qudits }: Operation, qubits: number): boolean {
  if (!qudits.every((qubit) => Number.isInteger(qubit) && qubit >= 0 && qubit < qubits)) return false;
  if (name === 'CNOT') return qudits.length === 2;
  return name === 'U3' && qudits.length === 1 && params.length === 3 && params.every(Number.isFinite);
}

/** Recomputes a circuit's CNOT count and δ from its gates, and checks its edges. A target of one column is a state. */
export function checkAnswer(answer: Answer, target: Matrix, topology: Topology): Check {
  const qubits = qubitsOf(target);
  const links = answer.gates.filter(({ name }) => name === 'CNOT');
  const cnots = links.length;
  const strange = answer.gates.find((gate) => !isWellFormed(gate, qubits));
  if (strange) return { cnots, distance: 1, fault: `unexpected gate ${JSON.stringify(strange)}` };
  const delta = distance(target, simulate(answer, qubits, target.cols));
  const allowed = new Set(edgesFor(topology, qubits).flatMap(([a, b]) => [`${a},${b}`, `${b},${a}`]));
  const stray = links.find(({ qudits }) => !allowed.has(qudits.join()));
  if (stray) return { cnots, distance: delta, fault: `CNOT on ${stray.qudits.join()}, which is not an edge` };
  return delta < THRESHOLD
    ? { cnots, distance: delta }
    : { cnots, distance: delta, fault: `δ = ${delta.toExponential(1)}` };
}
