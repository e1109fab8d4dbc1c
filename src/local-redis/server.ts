import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export type ServerKind = 'native' | 'wasm';

export interface ServerOptions {
  folder: string;
  port: number;
  password: string;
}

/** A server that accepts commands. */
export interface RunningServer {
  /** Resolves when the data is on disk and the port is closed. */
  stop(): Promise<void>;
  /** Resolves if the server ends. */
  ended: Promise<unknown>;
}

export function loopbackUrl({ port, password }: Pick<ServerOptions, 'port' | 'password'>): string {
  return `redis://:${password}@127.0.0.1:${port}`;
}

/** Neither server can be asked to choose a port itself. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
