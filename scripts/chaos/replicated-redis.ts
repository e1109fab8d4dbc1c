// A primary, a replica and a sentinel, each a native process on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { type NativeServer, startNativeServer } from '../../src/local-redis/native.js';
import { freePort, type ServerOptions } from '../../src/local-redis/server.js';

export const PRIMARY_NAME = 'main';

/** With a quorum that one sentinel cannot reach, no failover begins unasked, however slow the machine. */
const NO_FAILOVER = 2;

const DIRECTIVES = [
  // The file is written before each reply, which is all that a killed process needs. Syncing is for power cuts.
  'appendfsync no',
  // A rewrite forks, and the fork would outlive a kill.
  'auto-aof-rewrite-percentage 0',
  'repl-diskless-sync-delay 0',
  'rdbcompression no',
];

export async function freePorts(count: number): Promise<number[]> {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}

async function until(holds: () => Promise<boolean>): Promise<void> {
  while (!(await holds())) await sleep(50);
}

/** Runs commands on a connection of their own. */
async function ask<Reply>(
  { port, password }: Partial<ServerOptions>,
  commands: (redis: Redis) => Promise<Reply>,
): Promise<Reply> {
  const redis = new Redis({ host: '127.0.0.1', port, password, maxLoadingRetryTime: 100 }).on('error', () => {});
  return commands(redis).finally(() => redis.disconnect());
}

/** `directives` are lines of its configuration, of which one must name a primary to monitor. */
export async function startSentinel(
  command: string,
  { folder, port }: Omit<ServerOptions, 'password'>,
  directives: string[],
): Promise<NativeServer> {
  const file = join(folder, `sentinel-${port}.conf`);
  writeFileSync(file, ['bind 127.0.0.1', `port ${port}`, ...directives, ''].join('\n'));
  const child = spawn(command, [file, '--sentinel'], { cwd: folder });
  const ended = once(child, 'close');
  await new Promise<void>((resolve, reject) => {
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        if (output.includes('+monitor')) resolve();
      });
    }
    void ended.then(() => reject(new Error(`The sentinel did not start:\n${output}`)), reject);
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await ended;
  };
  return { pid: child.pid as number, ended, stop };
}

export class ReplicatedRedis {
  private readonly running = new Map<number, NativeServer>();

  private constructor(
    private readonly command: string,
    private primary: ServerOptions,
    private replica: ServerOptions,
    private readonly sentinel: { port: number },
  ) {}

  /** Nothing runs before `start`. */
  static on(command: string, folder: string, password: string, ports: number[]): ReplicatedRedis {
    const [primary, replica] = ports.slice(0, 2).map((port) => {
      mkdirSync(join(folder, String(port)));
      return { folder: join(folder, String(port)), port, password };
    });
    return new ReplicatedRedis(command, primary, replica, { port: ports[2] });
  }

  get url(): string {
    return `redis+sentinel://:${this.primary.password}@127.0.0.1:${this.sentinel.port}/${PRIMARY_NAME}`;
  }

  async start(): Promise<void> {
    await this.startPrimary();
    await this.startReplica();
    const { folder, port, password } = this.primary;
    const sentinel = await startSentinel(this.command, { folder, ...this.sentinel }, [
      `sentinel monitor ${PRIMARY_NAME} 127.0.0.1 ${port} ${NO_FAILOVER}`,
      `sentinel auth-pass ${PRIMARY_NAME} ${password}`,
      `sentinel down-after-milliseconds ${PRIMARY_NAME} 1000`,
      `sentinel failover-timeout ${PRIMARY_NAME} 5000`,
    ]);
    this.running.set(this.sentinel.port, sentinel);
  }

  private async startServer(options: ServerOptions, ...directives: string[]): Promise<void> {
    const all = [...DIRECTIVES, `masterauth ${options.password}`, ...directives];
    this.running.set(options.port, await startNativeServer(this.command, options, all));
  }

  startPrimary(): Promise<void> {
    return this.startServer(this.primary);
  }

  private async startReplica(): Promise<void> {
    await this.startServer(this.replica, `replicaof 127.0.0.1 ${this.primary.port}`);
    await this.synchronised();
  }

  /** Resolves when the replica has all that the primary had, on its disk too. */
  private async synchronised(): Promise<void> {
    const signs = ['master_link_status:up', 'aof_rewrite_in_progress:0', 'aof_rewrite_scheduled:0'];
    await ask(this.replica, (redis) => until(() => redis.info().then((info) => signs.every((s) => info.includes(s)))));
    await ask(this.primary, async (redis) => {
      await redis.publish('synchronised', '');
      await redis.wait(1, 0);
    });
  }

  async killPrimary(): Promise<void> {
    const server = this.running.get(this.primary.port);
    this.running.delete(this.primary.port);
    if (server) process.kill(server.pid, 'SIGKILL');
    await server?.ended;
  }

  /** From now on the replica misses what the primary accepts. */
  async cutReplication(): Promise<void> {
    await this.synchronised();
    await ask(this.replica, async (redis) => {
      await redis.config('SET', 'masterauth', 'none');
      await redis.call('client', 'KILL', 'TYPE', 'master');
    });
  }

  /** Holds up all writes, for good, and reads the same thing from both servers. */
  async freezeAndRead<Reply>(read: (redis: Redis) => Promise<Reply>): Promise<{ primary: Reply; replica: Reply }> {
    await ask(this.primary, (redis) => redis.call('client', 'PAUSE', 600_000, 'WRITE'));
    return { primary: await ask(this.primary, read), replica: await ask(this.replica, read) };
  }

  /** Kills the primary and leaves the sentinel to notice. Once the replica has taken over, the other comes back as its replica. */
  async failOver(): Promise<void> {
    await this.killPrimary();
    await ask(this.sentinel, async (sentinel) => {
      await sentinel.call('sentinel', 'set', PRIMARY_NAME, 'quorum', 1);
      await this.promotion(sentinel);
      await sentinel.call('sentinel', 'set', PRIMARY_NAME, 'quorum', NO_FAILOVER);
    });
    await this.startReplica();
  }

  /** As an operator does for maintenance: the primary lives on, and takes writes until the sentinel demotes it. */
  async handOver(): Promise<void> {
    await this.synchronised();
    await ask(this.sentinel, async (sentinel) => {
      // It refuses until it has heard from the replica.
      await until(() => sentinel.call('sentinel', 'failover', PRIMARY_NAME).then(Boolean, () => false));
      await this.promotion(sentinel);
    });
  }

  private async promotion(sentinel: Redis): Promise<void> {
    await until(async () => (await sentinel.info('sentinel')).includes(`address=127.0.0.1:${this.replica.port},`));
    [this.primary, this.replica] = [this.replica, this.primary];
  }

  /** Kills all three at once. */
  async kill(): Promise<void> {
    const servers = [...this.running.values()];
    this.running.clear();
    for (const { pid } of servers) process.kill(pid, 'SIGKILL');
    await Promise.all(servers.map(({ ended }) => ended));
  }
}
