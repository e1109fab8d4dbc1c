import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { expectGone, family, gatewright, servedAt, start } from '../cli/run.js';
import { scratchFolder } from '../library/scratch.js';

const settings = () => ({ PATH: process.env.PATH, PORT: '0', THREADS: '1', DATA_DIR: scratchFolder() });

test('on a terminal it prints a few plain lines, and the address last', async () => {
  const inTerminal = ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])'];
  const command = [process.execPath, 'dist/src/cli/main.js', 'serve'];
  const terminal = start(process.env.PYTHON ?? 'python3', [...inTerminal, ...command], { env: settings() });
  const { input } = await terminal.prints(/\/docs\r\n/);
  const lines = stripVTControlCharacters(input).trim().split('\r\n');
  expect(lines.length).toBeLessThan(10);
  expect(lines).toContainEqual(expect.stringContaining('INFO (worker): Worker ready'));
  expect(lines.filter((line) => line.startsWith('{'))).toEqual([]);
  expect(lines.at(-1)).toMatch(/ http:\/\/127\.0\.0\.1:\d+\/docs$/);
  const members = family(terminal.pid);
  process.kill(members[1].pid, 'SIGINT');
  await expectGone(members);
});

test('into a pipe its logs are JSON', async () => {
  const service = gatewright(['serve'], { env: settings() });
  await servedAt(service);
  process.kill(service.pid, 'SIGINT');
  const logs = (await service.ended).stdout.match(/^\{.*/gm).map((line) => JSON.parse(line));
  expect(logs).toContainEqual(expect.objectContaining({ level: 30, name: 'worker', msg: 'Worker ready' }));
  expect(logs).toContainEqual(expect.objectContaining({ level: 30, msg: expect.stringContaining('listening') }));
});
