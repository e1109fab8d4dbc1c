import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startLocalRedis } from '../../src/local-redis/start.js';
import { redisKind } from '../support/redis.js';

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gatewright dätä '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function start(dataDir, kind = redisKind) {
  const server = await startLocalRedis({ dataDir, kind });
  onTestFinished(() => server.stop());
  return server;
}

async function ask(url, ...command) {
  const redis = new Redis(url, { retryStrategy: () => null, enableReadyCheck: false }).on('error', () => {});
  return redis.call(...command).finally(() => redis.disconnect());
}

test('it wants its password, refuses a second instance, and keeps its data over a restart', async () => {
  const dataDir = join(emptyFolder(), 'new');
  const first = await start(dataDir);
  const { hostname, port } = new URL(first.url);
  expect(hostname).toBe('127.0.0.1');
  await expect(ask(`redis://127.0.0.1:${port}`, 'get', 'a')).rejects.toThrow(/NOAUTH|closed/);
  expect(await ask(first.url, 'config', 'get', 'maxmemory-policy')).toContain('noeviction');
  await ask(first.url, 'set', 'a', 'kept');
  await expect(start(dataDir)).rejects.toThrow(/DATA_DIR .* is in use/);
  expect(await ask(first.url, 'get', 'a')).toBe('kept');
  await first.stop();
  expect(await ask((await start(dataDir)).url, 'get', 'a')).toBe('kept');
});

test('when its parent is killed it saves and ends', async () => {
  const dataDir = emptyFolder();
  const program = `
    const { startLocalRedis } = await import('#dist/src/local-redis/start.js');
    console.log((await startLocalRedis(${JSON.stringify({ dataDir, kind: redisKind })})).url);`;
  const parent = spawn(process.execPath, ['--input-type=module', '-e', program]);
  const url = String(await once(parent.stdout, 'data')).trim();
  await ask(url, 'set', 'a', 'kept');
  parent.kill('SIGKILL');
  await vi.waitUntil(() => !existsSync(join(dataDir, 'lock')), 30_000);
  expect(await ask((await start(dataDir)).url, 'get', 'a')).toBe('kept');
});

test('the WebAssembly server snapshots by itself, outlasts many connections, and keeps its folder', async () => {
  const dataDir = emptyFolder();
  const server = await start(dataDir, 'wasm');
  for (let round = 0; round < 65; round++) {
    const visit = () =>
      once(
        connect(Number(new URL(server.url).port), '127.0.0.1')
          .end()
          .resume(),
        'close',
      );
    await Promise.all(Array.from({ length: 100 }, visit));
  }
  await ask(server.url, 'hset', 'x:c:1', 'status', 'kept');
  await vi.waitUntil(() => statSync(join(dataDir, 'wasm', 'dump.rdb'), { throwIfNoEntry: false }), 30_000);
  process.kill(server.pid, 'SIGKILL');
  await server.exited;
  const again = await startLocalRedis({ dataDir });
  onTestFinished(() => again.stop());
  expect(again.notice).toContain('last few seconds');
  expect(await ask(again.url, 'hget', 'x:c:1', 'status')).toBe('kept');
});

test('a DATA_DIR that is a file, or holds a damaged snapshot, is refused and left alone', async () => {
  const dataDir = emptyFolder();
  const snapshot = join(dataDir, 'wasm', 'dump.rdb');
  await (await start(dataDir, 'wasm')).stop();
  await expect(start(snapshot)).rejects.toThrow(/DATA_DIR .* cannot be used/);
  for (const damaged of [readFileSync(snapshot).subarray(0, 40), Buffer.from('not a snapshot')]) {
    writeFileSync(snapshot, damaged);
    await expect(start(dataDir, 'wasm')).rejects.toThrow(/damaged/);
    expect(readFileSync(snapshot)).toEqual(damaged);
  }
});
