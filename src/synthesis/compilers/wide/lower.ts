// A caller's program as CZs and single-qubit gates.
import { type Netlist, NetlistBuilder } from '../../../ansatz/netlist.js';
import { type ControlledGate, dagger, NOT, phases } from '../../../circuit/controlled/controlled-gate.js';
import { decomposeControlled, diagonalise } from '../../../circuit/controlled/decompose.js';
import { visitProgram, type WideTarget } from '../../../circuit/wide-target.js';

/** Eigenvalues this close to opposite, in radians, count as opposite. */
const OPPOSITE = 1e-13;

/** Adds a gate as CZs of kind 0, each with the control as its wire a. */
function addControlled(builder: NetlistBuilder, controlled: ControlledGate): void {
  const { gate, target, controls } = controlled;
  if (controls.length === 0) builder.single(target, gate);
  else if (controls.length === 1 && gate === NOT) builder.cnot(controls[0], target);
  else {
    const { basis, angles } = diagonalise(gate);
    const gap = Math.abs(angles[1] - angles[0] - Math.PI);
    if (controls.length > 1 || gap > OPPOSITE) {
      for (const part of decomposeControlled(controlled)) addControlled(builder, part);
      return;
    }
    builder.single(target, dagger(basis));
    builder.gate(controls[0], target, 0);
    builder.single(target, basis);
    builder.single(controls[0], phases(0, angles[0]));
    builder.error += gap;
  }
}

/**
 * The program on the first of `qubits` wires, with one more for the classical bits. `isJoined` tells of each CZ whether it
 * continues a two-qubit gate of the caller's.
 */
export function lower(
  { program }: WideTarget,
  qubits: number,
  mirrors: boolean = true,
): { netlist: Netlist; isJoined: (gate: number) => boolean } {
  const builder = new NetlistBuilder(qubits + 1);
  const joined = new Set<number>();
  let first = 0;
  const computed = new Set<string>();
  const addGate = (controlled: ControlledGate): void => {
    const { gate, target, controls } = controlled;
    const key = mirrors && controls.length > 1 ? String(controls.toSorted((a, b) => a - b)) : undefined;
    if (key !== undefined && computed.delete(key)) {
      // A second gate under the same controls often undoes the first. Written backwards, their phases on those cancel.
      const inverse = decomposeControlled({ gate: dagger(gate), target, controls });
      for (const part of inverse.toReversed()) addControlled(builder, { ...part, gate: dagger(part.gate) });
      return;
    }
    if (key !== undefined) computed.add(key);
    addControlled(builder, controlled);
  };
  visitProgram(
    program,
    (controlled, continues) => {
      const before = builder.length;
      if (!continues) first = before;
      addGate(controlled);
      if (controlled.controls.length === 1)
        for (let i = Math.max(before, first + 1); i < builder.length; i++) joined.add(i);
    },
    (index) => builder.fence(program.fences[index].qudits),
  );
  return { netlist: builder.finish(), isJoined: (gate) => joined.has(gate) };
}
