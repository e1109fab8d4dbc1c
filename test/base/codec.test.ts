import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/base/codec.js';

test('any plain data comes back as it was', () => {
  const key = fc.oneof(fc.constantFrom('$', 'v', 'toJSON', 'toString'), fc.string());
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.double(), fc.string({ unit: 'binary' }), fc.boolean(), fc.constant(null)),
      fc.oneof(fc.float64Array(), fc.uint8Array(), fc.int32Array()),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(value, (data) => void expect(decode(encode(data))).toStrictEqual(data)),
    { seed: 1, numRuns: 300 },
  );
});

test('keeps the numbers that JSON loses, and only the viewed part of an array', () => {
  const data = [-0, Infinity, -Infinity, Number.NaN, undefined, Float64Array.of(1, 2, 3).subarray(1)];
  expect(decode(encode(data))).toStrictEqual([-0, Infinity, -Infinity, Number.NaN, undefined, Float64Array.of(2, 3)]);
});

test("callers' keys stay keys", () => {
  const text = '{"__proto__":{"polluted":1},"constructor":2,"inner":{"$":"number","v":"1"}}';
  const back = decode<object>(encode(JSON.parse(text)));
  expect(JSON.stringify(back)).toBe(text);
  expect(Object.getPrototypeOf(back)).toBe(Object.prototype);
});

test('refuses what it would lose, and damaged text', () => {
  expect(() => encode({ seen: new Set() })).toThrow('Set is not plain data');
  expect(() => encode([() => 1])).toThrow('function is not plain data');
  expect(() => decode('{"$":"Function","v":""}')).toThrow('unknown kind');
  expect(() => decode('{"$":"Float64Array","v":"AAAA"}')).toThrow(RangeError);
});
