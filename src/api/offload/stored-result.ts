import type { Operation } from '../../circuit/circuit.js';
import { unpackGates } from '../../job/packed-gates.js';
import type { CompilationResult } from '../../job/result.js';

/** A result as its JSON text. A large one has `null` for its gates, which are then in `gates`, packed. */
export interface Finished {
  result: string;
  gates?: string;
  name?: string;
}

const GATES_PER_PIECE = 256;

export function readResult({ result, gates }: Finished): CompilationResult {
  const parsed = JSON.parse(result);
  return gates ? { ...parsed, gates: [...unpackGates(gates)] } : parsed;
}

/** Bytes that own their buffer, so that they can be moved to another thread. */
function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** The result's JSON, with `fields` added and each gate as `show` gives it. Gates become text a few at a time. */
export function resultJson(
  finished: Finished,
  fields: (result: CompilationResult) => object = () => ({}),
  show: (result: CompilationResult, gate: Operation) => object = (_, gate) => gate,
): Uint8Array {
  const result: CompilationResult = JSON.parse(finished.result);
  const rest = JSON.stringify({ ...result, ...fields(result), gates: undefined });
  const pieces = [Buffer.from(`${rest.slice(0, -1)},"gates":[`)];
  const waiting: object[] = [];
  const flush = (): void => {
    if (waiting.length === 0) return;
    pieces.push(Buffer.from(`${pieces.length > 1 ? ',' : ''}${JSON.stringify(waiting.splice(0)).slice(1, -1)}`));
  };
  for (const gate of finished.gates ? unpackGates(finished.gates) : result.gates) {
    if (waiting.push(show(result, gate)) === GATES_PER_PIECE) flush();
  }
  flush();
  return joinBytes([...pieces, Buffer.from(']}')]);
}
