import { impossible } from '../base/input-error.js';
import type { Condition, Register } from '../circuit/circuit.js';

/** Registers, and the way from a number that runs through all of them to a place in one. */
export class RegisterIndex {
  readonly registers: readonly Register[];
  private readonly starts: number[] = [0];

  constructor(registers: readonly Register[]) {
    this.registers = registers;
    for (const [i, { size }] of registers.entries()) this.starts.push(this.starts[i] + size);
  }

  get size(): number {
    return this.starts[this.registers.length];
  }

  locate(index: number): [register: number, place: number] {
    if (!(index < this.size)) {
      const message = `The registers hold ${this.size} qubits or bits, but number ${index} is used. Declare more.`;
      throw impossible('invalid_circuit', message);
    }
    let [low, high] = [0, this.registers.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] <= index) low = middle;
      else high = middle;
    }
    return [low, index - this.starts[low]];
  }

  element(index: number): string {
    const [register, place] = this.locate(index);
    return `${this.registers[register].name}[${place}]`;
  }

  /** The register whose bits are exactly these, which ascend. */
  whole(bits: readonly number[]): number | undefined {
    const [register, place] = this.locate(bits[0]);
    const { size } = this.registers[register];
    return place === 0 && bits.length === size && bits[size - 1] === bits[0] + size - 1 ? register : undefined;
  }
}

/** The same condition with its bits ascending, and not negated if it has only one. */
export function normalCondition({ bits, values, negated = false }: Condition): Required<Condition> {
  if (bits.length === 1) return { bits, values: [negated ? 1 - values[0] : values[0]], negated: false };
  const order = bits.map((_, i) => i).sort((a, b) => bits[a] - bits[b]);
  return { bits: order.map((i) => bits[i]), values: order.map((i) => values[i]), negated };
}

/** The number whose least significant bit is the first value. */
export function numberOf(values: readonly number[]): bigint {
  return BigInt(`0b${values.toReversed().join('')}`);
}

/** The same as a literal. Long ones are hexadecimal, since Python reads at most 4,300 decimal digits. */
export function literalOf(values: readonly number[]): string {
  const number = numberOf(values);
  return number >> 64n ? `0x${number.toString(16)}` : String(number);
}
