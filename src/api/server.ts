import { type AddressInfo, isIPv6 } from 'node:net';
import type { Logger } from 'pino';
import { loadPlugins } from '../plugins/load.js';
import { createLogger } from '../settings/logger.js';
import type { Settings } from '../settings/settings.js';
import { Store } from '../store/store.js';
import { buildApp } from './app.js';
import type { Api } from './instance.js';
import { warmUp } from './offload/warm-up.js';

export interface RunningApi {
  /** Where a caller on this machine reaches it. */
  url: string;
  app: Api;
  /** Ends long polls and event streams, lets other requests finish, and lets go of Redis. */
  close(): Promise<void>;
}

/** Requests that are still unanswered this long into a shutdown are cut off. */
const SHUTDOWN_GRACE_MS = 5000;

/** Whether other machines can use a server that is bound to these addresses without showing a key. */
export function listensOpenly(addresses: string[], apiKeys: Settings['apiKeys']): boolean {
  return apiKeys.length === 0 && addresses.some((address) => !/^(::1$|(::ffff:)?127\.)/.test(address));
}

function urlOf(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

async function shutDown(app: Api): Promise<void> {
  // Node closes only the connections that are idle at first, not those that fall idle later.
  const sweeper = setInterval(() => app.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => app.server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await app.close();
  clearInterval(sweeper);
  clearTimeout(deadline);
  await app.store.close();
}

function explainListenError(error: unknown, { host, port }: Settings): Error {
  const { code } = error as NodeJS.ErrnoException;
  const remedy =
    code === 'EADDRINUSE' ? 'Another program has that port: set PORT to a free one.' : 'Check HOST and PORT.';
  return new Error(`The API cannot listen on ${host}:${port} (${code}). ${remedy}`, { cause: error });
}

/** Starts the API. It listens even while Redis is away, and answers 503 until that is back. */
export async function startApi(
  settings: Settings,
  logger: Logger = createLogger({ level: settings.logLevel }),
): Promise<RunningApi> {
  // Swagger UI's plug-in requires an ES module.
  if (!process.features.require_module) {
    throw new Error(`This is Node ${process.versions.node}. The API needs 22.12 or later, or a Node 20 from 20.19 on.`);
  }
  const extensions = await loadPlugins(settings.plugins);
  const app = await buildApp({ settings, extensions, logger, store: await Store.open(settings, logger) });
  try {
    warmUp(extensions);
    await app.ready();
    await app.listen({ host: settings.host, port: settings.port }).catch((error) => {
      throw explainListenError(error, settings);
    });
  } catch (error) {
    await shutDown(app);
    throw error;
  }
  const addresses = app.addresses() as AddressInfo[];
  const hosts = addresses.map(({ address }) => address);
  if (listensOpenly(hosts, settings.apiKeys)) {
    logger.warn(
      { host: settings.host },
      'The API listens beyond loopback without API_KEYS: anyone who can reach it can read and delete every compilation',
    );
  }
  let closing: Promise<void> | undefined;
  return {
    url: urlOf(settings.host, addresses[0].port),
    app,
    close: () => {
      closing ??= shutDown(app);
      return closing;
    },
  };
}
