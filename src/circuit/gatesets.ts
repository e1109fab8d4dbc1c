import type { GateSpec } from './gates/gate.js';
import type { Entangler, Gateset } from './gateset.js';

type EntanglerDefinition = string | (GateSpec & { weight?: number });

/** A gateset with some of its parts left to their defaults. */
export interface GatesetDefinition extends Partial<Omit<Gateset, 'two_qudit'>> {
  two_qudit?: EntanglerDefinition | EntanglerDefinition[];
}

export interface NamedGateset {
  name: string;
  description: string;
  gateset: Gateset;
}

export const DEFAULT_GATESET = 'QubitCNOTLinear';

const QUTRIT_ENTANGLERS = ['CSUM', 'CPI', 'CPI_PHASE'];

function actsOnQutrits({ name, matrix, controlled }: Entangler): boolean {
  return QUTRIT_ENTANGLERS.includes(name) || matrix?.length === 9 || controlled?.length === 3;
}

/** Fills in the defaults. The radix follows from the gates when they are a qutrit's. */
export function completeGateset(definition: GatesetDefinition): Gateset {
  const two_qudit = [definition.two_qudit ?? 'CNOT']
    .flat()
    .map(
      (gate): Entangler =>
        typeof gate === 'string' ? { name: gate, weight: 1 } : { ...gate, weight: gate.weight ?? 1 },
    );
  const radix = definition.radix ?? (definition.single_qudit === 'QUTRIT' || two_qudit.some(actsOnQutrits) ? 3 : 2);
  return {
    two_qudit,
    single_qudit: definition.single_qudit ?? (radix === 3 ? 'QUTRIT' : 'U3'),
    topology: definition.topology ?? 'linear',
    directed: definition.directed ?? false,
    radix,
  };
}

const BUILT_IN: [name: string, description: string, definition: GatesetDefinition][] = [
  [DEFAULT_GATESET, 'CNOT and U3 on a line.', {}],
  ['QubitCNOTRing', 'CNOT and U3 on a ring.', { topology: 'ring' }],
  ['U3CNOTLinear', 'CNOT and U3 on a line.', {}],
  ['ZXZXZCNOTLinear', 'CNOT, RZ and SX on a line.', { single_qudit: 'ZXZXZ' }],
  ['QubitCZLinear', 'CZ and U3 on a line.', { two_qudit: 'CZ' }],
  ['QubitISwapLinear', 'ISWAP and U3 on a line.', { two_qudit: 'ISWAP' }],
  ['QubitXXLinear', 'XX, which is exp(−iπ/4·X⊗X), and U3 on a line.', { two_qudit: 'XX' }],
  ['QutritCPIPhaseLinear', 'CPI_PHASE and QUTRIT on a line of qutrits.', { two_qudit: 'CPI_PHASE' }],
  ['QutritCNOTLinear', 'CNOT on levels 0 and 1, and QUTRIT, on a line of qutrits.', { radix: 3 }],
];

/** The built-in gatesets, then those of extensions. */
export function listGatesets(extra: ReadonlyMap<string, Gateset> = new Map()): NamedGateset[] {
  return [
    ...BUILT_IN.map(([name, description, definition]) => ({ name, description, gateset: completeGateset(definition) })),
    ...[...extra].map(([name, gateset]) => ({ name, description: 'From a plug-in.', gateset })),
  ];
}

export function findGateset(name: string, extra?: ReadonlyMap<string, Gateset>): Gateset | undefined {
  const row = BUILT_IN.find(([known]) => known === name);
  return row ? completeGateset(row[2]) : extra?.get(name);
}
