import { Type } from 'typebox';
import { choice } from '../../job/options/shapes.js';
import { count, described, nullable, Pair } from './parts.js';

const Rows = Type.Array(Type.Array(Pair));

export const StopReason = Type.String({
  title: 'StopReason',
  description: 'Why work ended: `solved`, `timeout`, `weight_limit`, `stalled` or `cancelled`. More may come.',
});

const Gate = Type.Object(
  {
    name: Type.String({ description: 'Such as `U3` or `CNOT`, or the name of one of `custom_gates`.' }),
    params: Type.Array(Type.Number(), { description: 'Its angles, in radians.' }),
    qudits: Type.Array(Type.Integer(), { description: 'The qudits it acts on; a control comes first.' }),
    matrix: Type.Optional(described(Rows, 'With `include=matrices`: its matrix, first qudit most significant.')),
  },
  { title: 'Gate' },
);

export const Improvement = Type.Object(
  {
    weight: Type.Number({ description: 'The weight of the best circuit from then on.' }),
    distance: Type.Number({ description: 'Its `eval_func`.' }),
    seconds: Type.Number({ description: 'The seconds of work until then.' }),
  },
  { title: 'Improvement', description: 'The best circuit became lighter or, before any had converged, closer.' },
);

const Registers = Type.Array(Type.Object({ name: Type.String(), size: Type.Integer() }));

const Declarations = Type.Object(
  {
    quantum_registers: described(Registers, 'Qubits are numbered through these, in order.'),
    classical_registers: described(Registers, 'Bits are numbered through these, in order.'),
    measurements: Type.Array(Type.Object({ qubit: Type.Integer(), bit: Type.Integer() }), {
      description: 'The final measurements.',
    }),
  },
  { description: 'What an OpenQASM input declared around its gates. Assembled text keeps it.' },
);

export const Result = Type.Object(
  {
    converged: Type.Boolean({
      description: 'Whether `eval_func` is below `threshold`. Check it before you use `gates`.',
    }),
    stop_reason: nullable(StopReason, 'Why work ended; `null` in a partial result.'),
    distance: Type.Number({ description: '1 − |tr(U†V)|/N, recomputed from `gates` apart from the optimiser.' }),
    global_phase: Type.Number({ description: 'target ≈ e^{i·global_phase} × the product of `gates`.' }),
    qudits: count('How many qudits the circuit has.'),
    radix: count('2 for qubits, 3 for qutrits.'),
    endianness: choice(['big', 'little'], 'How the target was read, and how `matrix` is written.'),
    weight: Type.Number({
      description: 'The summed cost of the multi-qudit gates: their count, unless weights were given.',
    }),
    layers: count("The circuit's depth."),
    gate_counts: Type.Unsafe<Record<string, number>>({
      type: 'object',
      additionalProperties: { type: 'integer' },
      description: 'How often each gate occurs.',
    }),
    gates: Type.Array(Gate, { description: 'In the order they act.' }),
    custom_gates: Type.Optional(
      Type.Array(Type.Object({ name: Type.String(), matrix: Rows }), {
        description: 'Your own constant gates that `gates` names.',
      }),
    ),
    declarations: Type.Optional(Declarations),
    improvements: Type.Array(Improvement, { description: 'Each better circuit that was found, oldest first.' }),
    seconds: Type.Number({ description: 'Seconds of work; waiting does not count.' }),
    seed: count('Submit with this `seed` and the recorded `beams` to get the same circuit.'),
    matrix: Type.Optional(described(Rows, 'With `include=matrices`: the product of `gates`, without `global_phase`.')),
  },
  { title: 'Result', description: 'A circuit that has passed the final check.' },
);
