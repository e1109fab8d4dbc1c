import type { Declarations } from '../../circuit/circuit.js';
import { Product } from '../../circuit/controlled/product.js';
import { RESET } from '../../circuit/fences.js';
import type { Target } from '../../circuit/target.js';
import { type PackedProgram, ProgramPacker, visitProgram, type WideTarget } from '../../circuit/wide-target.js';
import { type Matrix, zeros } from '../../linalg/matrix.js';
import { nearestUnitary } from '../../linalg/nearest-unitary.js';
import { Expander } from './expander.js';
import { Lexer } from './lexer.js';
import { ProgramReader } from './program.js';
import { SourceBuilder } from './source.js';
import { type Listener, MAX_MATRIX_QUBITS, Survey } from './survey.js';
import { WideProgramBuilder } from './wide-program.js';

export interface QasmOptions {
  /** Barriers are fences. Otherwise they are dropped. */
  keepsBarriers?: boolean;
  /** Read it as a wide circuit even if it has a matrix. */
  forcesWide?: boolean;
}

export interface MatrixProgram {
  target: Target;
  /** The same gates, on the target's qudits. */
  program: PackedProgram;
  warnings: string[];
}

export interface WideProgram {
  /** Its weight depends on the gateset. */
  wide: Omit<WideTarget, 'inputWeight'>;
  /** Why it has no matrix, with the line, unless it was forced to be wide. */
  obstacle?: { code: string; message: string };
  warnings: string[];
}

function toMatrixProgram(
  lexer: Lexer,
  reader: ProgramReader,
  touched: ReadonlySet<number>,
  declarations: Declarations,
): MatrixProgram {
  const declared = reader.registers.counts.qubit;
  const setsAside = declared > MAX_MATRIX_QUBITS;
  const active = setsAside ? [...touched].sort((a, b) => a - b) : [...new Array(declared).keys()];
  if (active.length === 0) active.push(0);
  const places: number[] = [];
  for (const [place, qubit] of active.entries()) places[qubit] = place;

  const product = new Product(active.length);
  const builder = new SourceBuilder(active.length);
  const packer = new ProgramPacker();
  const expander = new Expander(lexer, reader.spent, {
    gates(steps, pair): void {
      for (const [i, step] of steps.entries()) {
        product.add(step);
        packer.gate(step, i > 0);
      }
      builder.add(steps, pair);
    },
    fence: (fence) => packer.fence(fence),
  });
  const listener: Listener = {
    call: (call) =>
      expander.expand(
        call,
        call.qubits.map((qubit) => places[qubit]),
      ),
    measure: () => {},
  };
  new ProgramReader(lexer, listener, reader.keepsBarriers).read();

  const source = builder.finish();
  const target: Target = {
    qudits: active.length,
    radix: 2,
    matrix: nearestUnitary(product.matrix()),
    ...(source && { source }),
    declarations,
    ...(setsAside && { placement: { declared, active } }),
  };
  const idle = `${declared - active.length} of the ${declared} declared qubits have no gates`;
  const notes = setsAside ? [`${idle}; they were set aside, and no gate will be routed through them.`] : [];
  return { target, program: packer.finish(), warnings: [...lexer.warnings(), ...notes] };
}

/** Whether the only fences are resets, of every qubit, each before the qubit's gates. Nothing of the input then survives. */
function startsFromZeros(program: PackedProgram, qubits: number): boolean {
  if (qubits > MAX_MATRIX_QUBITS) return false;
  if (!program.fences.every(({ name, opaque, condition }) => name === RESET && !opaque && !condition)) return false;
  const [reset, used] = [new Set<number>(), new Set<number>()];
  let isLate = false;
  visitProgram(
    program,
    ({ gate, target, controls }) => {
      const isPhase =
        controls.length === 0 && gate[0] === gate[6] && gate[1] === gate[7] && gate[2] === 0 && gate[3] === 0;
      if (!isPhase) for (const qubit of [target, ...controls]) used.add(qubit);
    },
    (index) => {
      const [qubit] = program.fences[index].qudits;
      isLate ||= used.has(qubit);
      reset.add(qubit);
    },
  );
  return !isLate && reset.size === qubits;
}

/** The state that a program's gates prepare from all zeros. */
function toStateProgram({ target, program, warnings }: MatrixProgram): MatrixProgram {
  const { rows, re, im } = target.matrix;
  const first = (entries: Float64Array): Float64Array => entries.filter((_, at) => at % rows === 0);
  const matrix: Matrix = { rows, cols: 1, re: first(re), im: first(im) };
  const initial = zeros(rows, 1);
  initial.re[0] = 1;
  const finding = 'The program first resets every qubit, so the target is the state that it prepares';
  const note = `${finding}. The circuit has no resets: run it on qubits that are all 0.`;
  return { target: { ...target, matrix, initial }, program, warnings: [...warnings, note] };
}

/**
 * An OpenQASM program as a unitary or a state or, if it is neither or too large, as a wide circuit. The text is read
 * first to check it and count what it expands to, and only then to expand it.
 */
export function readQasm(
  text: string,
  place: string,
  { keepsBarriers = false, forcesWide = false }: QasmOptions = {},
): MatrixProgram | WideProgram {
  const survey = new Survey();
  const reader = new ProgramReader(new Lexer(text, place), survey, keepsBarriers);
  reader.read();
  const { isFinal, final, droppedAt } = survey.finish((qubit) => reader.registers.describe(qubit));
  const { declared, counts } = reader.registers;
  const declarations = { quantum_registers: declared.qubit, classical_registers: declared.bit, measurements: final };

  const reopen = (): Lexer => {
    const lexer = new Lexer(text, place);
    if (droppedAt !== undefined) lexer.warn('measure', 'final measurements that store no bit were dropped.', droppedAt);
    return lexer;
  };
  const multiplyOut = (): MatrixProgram => toMatrixProgram(reopen(), reader, survey.touched, declarations);
  const { obstacle } = survey;
  if (!obstacle && !forcesWide) return multiplyOut();

  const lexer = reopen();
  const builder = new WideProgramBuilder(lexer, reader.spent, isFinal);
  new ProgramReader(lexer, builder, keepsBarriers).read();
  const program = builder.finish();
  if (!forcesWide && startsFromZeros(program, counts.qubit)) return toStateProgram(multiplyOut());
  return {
    wide: { qudits: counts.qubit, radix: 2, qasm: text, program, declarations },
    obstacle: obstacle && { code: obstacle.code, message: lexer.locate(obstacle.finding, obstacle.at) },
    warnings: lexer.warnings(),
  };
}
