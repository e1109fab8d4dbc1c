import { Product } from '../../circuit/controlled/product.js';
import type { Target } from '../../circuit/target.js';
import { nearestUnitary } from '../../linalg/nearest-unitary.js';
import { Expander } from './expander.js';
import { Lexer } from './lexer.js';
import { MAX_ACTIVE_QUBITS, ProgramReader } from './program.js';
import { SourceBuilder } from './source.js';

/**
 * The unitary of an OpenQASM 2 program, or of the gate-only part of OpenQASM 3. The text is read twice: once to check it
 * and count what it expands to, and only then to expand it.
 */
export function readQasm(text: string, place: string): { target: Target; warnings: string[] } {
  const survey = new ProgramReader(new Lexer(text, place));
  const declarations = survey.read();
  const declared = survey.registers.counts.qubit;
  const setsAside = declared > MAX_ACTIVE_QUBITS;
  const active = setsAside ? [...survey.touched].sort((a, b) => a - b) : [...new Array(declared).keys()];
  if (active.length === 0) active.push(0);

  const lexer = new Lexer(text, place);
  const product = new Product(active.length);
  const builder = new SourceBuilder(active.length);
  const expander = new Expander(lexer, survey.spent, (steps, pair) => {
    for (const step of steps) product.add(step);
    builder.add(steps, pair);
  });
  new ProgramReader(lexer, (call) =>
    expander.expand(
      call,
      call.qubits.map((qubit) => active.indexOf(qubit)),
    ),
  ).read();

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
  return { target, warnings: [...lexer.warnings(), ...notes] };
}
