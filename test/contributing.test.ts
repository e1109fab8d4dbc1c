import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const guide = readFileSync('CONTRIBUTING.md', 'utf8');

test('every path that the guide names exists', () => {
  const paths = guide.match(
    /(?<=[\s`(])(?:(?:src|workers|test|docs|scripts|bench|\.ci)\/(?:[\w./-]*\w)?|openapi\.yaml)/g,
  );
  expect(paths).toContain('src/kernel/assembly/fit.ts');
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});

test('every name that it places in a file is there', () => {
  const places = [...guide.matchAll(/`(\w+)`\s+(?:in\s+|\()`([\w./-]+\.ts)`/g)];
  expect(places.map(([, name]) => name)).toContain('prepareJob');
  const isThere = ([, name, file]) => new RegExp(`\\b${name}\\b`).test(readFileSync(file, 'utf8'));
  expect(places.filter((place) => !isThere(place)).map(([text]) => text)).toEqual([]);
});

test('every script that it names is in package.json', () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(guide.match(/(?<=npm run )[\w:]+/g)));
});
