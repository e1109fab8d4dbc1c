import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** The folders of the table of layers, in its order. */
const layers = readFileSync('docs/architecture.md', 'utf8')
  .match(/^\| `(src\/|workers)[^|]*/gm)
  .flatMap((cell) => cell.match(/(?<=`)[\w./-]+(?=`)/g));

const files = ['src', 'workers']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`.replaceAll('\\', '/')))
  .filter((file) => /\.[jt]s$/.test(file));

const imports = new Map(
  files.map((file) => {
    const names = readFileSync(file, 'utf8').match(/(?<=\b(from |import\(|import )')[^'\s]+(?=')/g) ?? [];
    const locate = (name) => `${posix.join(posix.dirname(file), name).replace(/\.js$/, '')}.ts`;
    return [file, names.map((name) => (name.startsWith('.') ? locate(name) : name))];
  }),
);

const layerOf = (file) => layers.findIndex((layer) => file === layer || file.startsWith(`${layer}/`));

const importsWhere = (isWrong) =>
  [...imports].flatMap(([file, used]) => used.filter((name) => isWrong(file, name)).map((name) => `${file} → ${name}`));

test('every source file belongs to a layer, and every layer has some', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(layers.filter((_, index) => !files.some((file) => layerOf(file) === index))).toEqual([]);
});

test('a layer imports only from those above it', () => {
  expect(importsWhere((file, name) => layerOf(name) > layerOf(file))).toEqual([]);
});

test('the service needs nothing of the library', () => {
  const isService = (file) => /^(src\/(api|store|local-redis)|workers)\//.test(file);
  expect(importsWhere((file, name) => isService(file) && name.startsWith('src/library/'))).toEqual([]);
});

test.each([
  [/^(ioredis|bullmq)/, 'src/local-redis'],
  [/^@?fastify/, 'src/api'],
])('nothing imports %s above %s', (packages, layer) => {
  expect(importsWhere((file, name) => packages.test(name) && layerOf(file) < layers.indexOf(layer))).toEqual([]);
});

test('only the settings and the layers below them read the environment', () => {
  const engine = files.filter((file) => layerOf(file) < layers.indexOf('src/settings'));
  expect(engine.filter((file) => /\bprocess\.env\b/.test(readFileSync(file, 'utf8')))).toEqual([]);
});

test('imports form no cycle, not even of types', () => {
  const cycles = [];
  const cleared = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!cleared.has(file)) {
      for (const name of imports.get(file) ?? []) visit(name, [...path, file]);
      cleared.add(file);
    }
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

test('no folder holds more than 18 source files', () => {
  const folders = files.map(posix.dirname);
  expect([...new Set(folders)].filter((folder) => folders.filter((other) => other === folder).length > 18)).toEqual([]);
});
