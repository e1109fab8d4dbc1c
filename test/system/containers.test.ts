import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Client } from '../../src/index.js';
import { start } from '../cli/run.js';
import { scratchFolder } from '../library/scratch.js';
import { plainEnvironment, succeed } from './shell.js';

interface Image {
  folder: string;
  env: Record<string, string>;
  user?: string;
  command: string[];
  health: string[];
}

const composeServices = async () => parse(await succeed('docker-compose', ['config'])).services;

/** What .dockerignore, a list of exceptions to `*`, lets a build see. */
function buildContext() {
  const [everything, ...exceptions] = readFileSync('.dockerignore', 'utf8').trim().split('\n');
  expect(everything).toBe('*');
  const folder = scratchFolder();
  for (const line of exceptions) cpSync(line.slice(1), join(folder, line.slice(1)), { recursive: true });
  return folder;
}

/** Follows the Dockerfile with a folder in place of each stage's working directory. */
async function buildImages() {
  const context = buildContext();
  const images = new Map<string, Image>();
  let image: Image = { folder: '', env: {}, command: [], health: [] };
  for (const [, instruction, text] of readFileSync('Dockerfile', 'utf8').matchAll(/^([A-Z]+) (.*)$/gm)) {
    const words = text.split(' ');
    if (instruction === 'FROM') {
      image = { env: {}, command: [], health: [], folder: scratchFolder(), ...structuredClone(images.get(words[0])) };
      images.set(words[2], image);
    } else if (instruction === 'COPY') {
      const stage = images.get(/^--from=(\w+)/.exec(text)?.[1] ?? '');
      const destination = words.pop() as string;
      for (const source of words.slice(stage ? 1 : 0)) {
        const from = stage ? source.replace('/app', stage.folder) : join(context, source);
        const to = join(image.folder, destination, destination.endsWith('/') ? basename(source) : '');
        cpSync(from, to, { recursive: true, verbatimSymlinks: true });
      }
    } else if (instruction === 'RUN')
      await succeed('sh', ['-c', text], { cwd: image.folder, env: { ...plainEnvironment(), ...image.env } });
    else if (instruction === 'ENV') Object.assign(image.env, Object.fromEntries(words.map((pair) => pair.split('='))));
    else if (instruction === 'USER') image.user = text;
    else if (instruction === 'CMD') image.command = JSON.parse(text);
    else if (instruction === 'HEALTHCHECK') image.health = JSON.parse(text.split(' CMD ')[1]);
    else expect(['WORKDIR /app', 'EXPOSE 3000']).toContain(`${instruction} ${text}`);
  }
  return images;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

test('the Dockerfile passes its linter', async () => {
  expect(await succeed('node_modules/.bin/dockerfile-utils', ['lint', 'Dockerfile'])).toBe('');
});

test('compose keeps Redis private and durable, the API on loopback and workers scalable', async () => {
  const { redis, api, worker } = await composeServices();
  expect(redis.command.join(' ')).toMatch(/--appendonly yes.*--maxmemory-policy noeviction/);
  expect(JSON.stringify(redis.volumes)).toContain('/data');
  expect([redis.ports, worker.ports, worker.container_name]).toEqual([undefined, undefined, undefined]);
  expect(api.ports.map((port) => JSON.stringify(port))).toEqual([expect.stringContaining('127.0.0.1')]);
});

test("the images' own commands, with compose's environment, give a healthy service that compiles", async () => {
  const services = await composeServices();
  const images = await buildImages();
  const [redisPort, PORT] = [await freePort(), await freePort()];
  const [server, ...flags] = services.redis.command;
  await start(server, [...flags, '--bind', '127.0.0.1', '--port', redisPort], { cwd: scratchFolder() }).prints(
    /Ready to accept/,
  );

  const container = (name: string) => {
    const { build, environment } = services[name];
    const { folder, env, user, command, health } = images.get(build.target) as Image;
    expect(user).toBe('node');
    const given = Object.fromEntries(Object.entries<string>(environment).filter(([, value]) => value !== null));
    // Only the addresses differ: here there is no network of containers.
    const REDIS_URL = given.REDIS_URL.replace('redis:6379', `127.0.0.1:${redisPort}`);
    const options = { cwd: folder, env: { PATH: process.env.PATH, ...env, ...given, REDIS_URL, PORT } };
    const run = ([program, ...args]: string[]) => start(program, args, options);
    return { start: () => run(command), health: async () => (await run(health).ended).status };
  };
  const [api, worker] = [container('api'), container('worker')];
  expect([await api.health(), await worker.health()]).toEqual([1, 1]);

  const running = [api.start(), worker.start()];
  await running[0].prints(/Swagger UI/);
  // Linux answers on all of 127/8, but only for a server that listens beyond 127.0.0.1.
  const client = new Client(`http://127.0.0.2:${PORT}`);
  const { result } = await client.compile({ target: { named: 'toffoli' }, options: { goal_weight: 8, seed: 1 } });
  expect(result).toMatchObject({ converged: true, weight: 8 });
  expect([await api.health(), await worker.health()]).toEqual([0, 0]);

  for (const { pid, ended } of running) {
    process.kill(pid, 'SIGTERM');
    expect((await ended).status).toBe(0);
  }
});
