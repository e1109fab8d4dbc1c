import { type Static, type TSchema, Type } from 'typebox';
import {
  ComparisonBody,
  type DictionaryBody,
  type PostProcessBody,
  type ProjectBody,
  type RunBody,
  SubmitBody,
} from '../schemas/requests.js';

type Examples<Schema extends TSchema> = Record<string, { summary: string; value: Static<Schema> }>;

const SUBMIT_EXAMPLES: Examples<typeof SubmitBody> = {
  toffoli: {
    summary: 'A named unitary: Toffoli on a ring of three qubits',
    value: { name: 'toffoli', target: { named: 'toffoli' }, options: { gateset: 'QubitCNOTRing' } },
  },
  matrix: {
    summary: 'A matrix, with entries as numbers, pairs or text',
    value: {
      target: {
        matrix: [
          [1, 0, 0, 0],
          [0, '1/sqrt(2)', 'i/sqrt(2)', 0],
          [0, 'i/sqrt(2)', '1/sqrt(2)', 0],
          [0, 0, 0, [0, 1]],
        ],
      },
    },
  },
  pasted: {
    summary: 'A matrix pasted from numpy, rounded',
    value: { target: 'array([[ 0.7071+0.j,  0.7071+0.j],\n       [ 0.7071+0.j, -0.7071+0.j]])' },
  },
  openqasm: {
    summary: 'An OpenQASM program, rewritten for CZ, RZ and SX',
    value: {
      target: { qasm: 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nh q[0];\ncx q[0],q[2];\ncx q[2],q[1];\n' },
      options: { gateset: { two_qudit: 'CZ', single_qudit: 'ZXZXZ', topology: 'linear' } },
    },
  },
  state: {
    summary: 'A state to prepare: W on three qubits',
    value: { target: { state: [0, 1, 1, 0, 1, 0, 0, 0] }, options: { normalize: true } },
  },
  search: {
    summary: "qsearch's A*, repeatable from a seed, on listed edges",
    value: {
      target: { named: 'qft', qudits: 3 },
      options: {
        compiler: 'search',
        seed: 7,
        gateset: {
          topology: [
            [0, 1],
            [0, 2],
            [1, 2],
          ],
        },
      },
    },
  },
  fit: {
    summary: 'Angles for a circuit of your own',
    value: {
      target: '[[0, -1], [1, 0]]',
      options: {
        compiler: 'fit',
        structure: [
          { name: 'RZ', qudits: [0] },
          { name: 'RY', qudits: [0] },
        ],
      },
    },
  },
};

const File = Type.String({
  format: 'binary',
  description: 'A `.npy`, CSV, JSON or OpenQASM file, or a matrix as your tool prints it.',
});

const Form = Type.Object({
  target: File,
  options: Type.Optional(
    Type.String({ description: 'Options as JSON.', examples: ['{"gateset": "QubitCNOTLinear"}'] }),
  ),
});

export const SUBMIT_BODY = {
  required: true,
  description: 'Pick an example, or choose `multipart/form-data` to upload a file.',
  content: {
    'application/json': { schema: SubmitBody, examples: SUBMIT_EXAMPLES },
    'multipart/form-data': { schema: Form },
    'application/octet-stream': { schema: File },
  },
};

const COMPARISON_EXAMPLES: Examples<typeof ComparisonBody> = {
  program: {
    summary: 'Is this program a SWAP?',
    value: {
      a: { named: 'swap' },
      b: { qasm: 'OPENQASM 2.0;\nqreg q[2];\nCX q[0],q[1];\nCX q[1],q[0];\nCX q[0],q[1];\n' },
    },
  },
  slice: {
    summary: 'The residuals of the first two columns',
    value: {
      a: { named: 'cnot' },
      b: { named: 'swap' },
      function: { name: 'matrix_residuals_slice', columns: [0, 1] },
    },
  },
};

export const COMPARISON_BODY = {
  required: true,
  content: { 'application/json': { schema: ComparisonBody, examples: COMPARISON_EXAMPLES } },
};

export const RUN_EXAMPLES: Examples<typeof RunBody> = {
  plain: { summary: 'With its own timeout', value: {} },
  longer: { summary: 'For a minute more', value: { timeout: 60 } },
};

export const POST_PROCESS_EXAMPLES: Examples<typeof PostProcessBody> = {
  shorten: {
    summary: 'Remove what gates can go',
    value: { post_processors: ['gate_removal', 'single_qubit_reduction'] },
  },
};

export const PROJECT_EXAMPLES: Examples<typeof ProjectBody> = {
  device: {
    summary: 'One device for all its compilations',
    value: { options: { gateset: 'QubitCZLinear', timeout: 60 } },
  },
};

export const DICTIONARY_EXAMPLES: Examples<typeof DictionaryBody> = {
  plain: {
    summary: 'A small language for U3 and CNOT',
    value: { dictionary: { initial: 'qubits {}\n', U3: 'u({0}, {1}, {2}) on {3}\n', CNOT: 'cnot {} -> {}\n' } },
  },
};
