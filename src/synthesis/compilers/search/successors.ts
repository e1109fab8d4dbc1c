import type { Device, Link } from '../../../ansatz/ansatz.js';
import { deriveSeed } from '../../../base/random.js';

const SEEN_SLOTS = 8192;

function touches(link: Link, qudit: number): boolean {
  return link.a === qudit || link.b === qudit;
}

/** Three CNOTs make any two-qubit gate, so a fourth in a row on one pair adds nothing. */
export function isFourthInARow(device: Device, links: readonly number[], position: number): boolean {
  const { a, b, isCz } = device.links[links[position]];
  if (!isCz) return false;
  let run = 1;
  for (const step of [-1, 1]) {
    for (let i = position + step; i >= 0 && i < links.length; i += step) {
      const other = device.links[links[i]];
      if (!touches(other, a) && !touches(other, b)) continue;
      if (!other.isCz || !touches(other, a) || !touches(other, b)) break;
      run++;
    }
  }
  return run > 3;
}

/** A table of the structures met. It is empty when no two links are disjoint, since each is then met only once. */
export function emptySeen(device: Device): Uint32Array {
  return new Uint32Array(device.qudits > 3 ? SEEN_SLOTS : 0);
}

/**
 * Records a structure, and tells whether it is new. Two structures differ only by the order of disjoint links exactly
 * when every qudit meets the same links in the same order, so those sequences are hashed. A slot keeps its latest hash:
 * forgetting a structure costs one repeated fit.
 */
export function markSeen(seen: Uint32Array, device: Device, links: readonly number[]): boolean {
  if (seen.length === 0) return true;
  const wires = new Array<number>(device.qudits).fill(0);
  for (const index of links) {
    const { a, b } = device.links[index];
    wires[a] = deriveSeed(wires[a], index);
    wires[b] = deriveSeed(wires[b], index);
  }
  const slot = deriveSeed(1, ...wires) % seen.length;
  const hash = deriveSeed(2, ...wires) || 1;
  if (seen[slot] === hash) return false;
  seen[slot] = hash;
  return true;
}
