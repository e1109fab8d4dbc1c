import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OptionSet } from '../../src/library/option-set.js';
import { scratchFolder } from './scratch.js';

const smart = new OptionSet({ depth: 5 })
  .withDefaults({ timeout: 7, effort: 'low' })
  .withSmartDefaults({ timeout: (options) => 2 * (options.get('weight_limit') ?? 0) });

test('a set value wins over a smart default, that over a default, and that over the built-in one', () => {
  expect(smart.merged({ timeout: 1 }).get('timeout')).toBe(1);
  expect([smart.get('timeout'), smart.get('effort'), smart.get('compiler')]).toEqual([10, 'low', 'auto']);
  expect(smart.toOptions()).toEqual({ weight_limit: 5, timeout: 10, effort: 'low' });
});

test('it tells what was set, under either name', () => {
  expect(smart.given).toEqual({ weight_limit: 5 });
  expect([smart.isSet('depth'), smart.isSet('timeout')]).toEqual([true, false]);
});

test('merging and filtering leave the original alone', () => {
  const both = smart.merged(new OptionSet({ weight_limit: 6, seed: 1 }));
  expect(both.given).toEqual({ weight_limit: 6, seed: 1 });
  expect(both.filtered('seed').given).toEqual({ seed: 1 });
  expect(both.without('seed').given).toEqual({ weight_limit: 6 });
  expect(smart.given).toEqual({ weight_limit: 5 });
});

test('a smart default that asks for itself gets the default', () => {
  expect(
    new OptionSet().withSmartDefaults({ timeout: (options) => Number(options.get('timeout')) / 2 }).get('timeout'),
  ).toBe(150);
});

test('a required option has no default', () => {
  expect(() => smart.requiring('effort').toOptions()).toThrow('options.effort is required');
  expect(smart.requiring('effort').merged({ effort: 'max' }).get('effort')).toBe('max');
});

test('bad names and values are refused at once', () => {
  expect(() => new OptionSet({ timeout: -1 })).toThrow('options.timeout is -1');
  expect(() => smart.get('sead' as 'seed')).toThrow('Did you mean "seed"?');
});

test('saving keeps values, defaults and requirements apart, and refuses code', () => {
  const path = join(scratchFolder(), 'options.json');
  smart.requiring('seed').save(path);
  expect(() => new OptionSet({ heuristic: () => 0 }).save(path)).toThrow('cannot be saved');
  const loaded = OptionSet.load(path);
  expect(loaded.given).toEqual({ weight_limit: 5 });
  expect(loaded.get('timeout')).toBe(10);
  expect(() => loaded.get('seed')).toThrow('required');
});

test('a plain file of options loads, also as PowerShell saves it; other JSON is refused', () => {
  const path = join(scratchFolder(), 'options.json');
  writeFileSync(path, '\ufeff{"timeout": 3}\r\n', 'utf16le');
  expect(OptionSet.load(path).given).toEqual({ timeout: 3 });
  for (const text of ['null', '5', '[]', '{']) {
    writeFileSync(path, text);
    expect(() => OptionSet.load(path)).toThrow(/options is|not JSON/);
  }
});
