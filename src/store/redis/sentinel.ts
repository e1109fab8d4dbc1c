import { type RedisOptions, SentinelConnector } from 'ioredis';
import type { Address, Login, SentinelUrl } from '../../settings/redis-url.js';
import { serverName } from './tls.js';

/** Two steps of ioredis's connector, which its types keep private. The tests of Sentinel fail if they change. */
interface ConnectorSteps {
  connectToSentinel(address: Address, options?: RedisOptions): unknown;
  resolve(address: Address, ...rest: unknown[]): Promise<unknown>;
}

const Connector = SentinelConnector as unknown as new (options: RedisOptions) => ConnectorSteps;

/** ioredis has one login and one server name for all sentinels. This gives each its name, and the login that it takes. */
function connectorFor({ tls, login, sentinelLogin }: SentinelUrl): unknown {
  const logins: Login[] = sentinelLogin ? [sentinelLogin] : [login, { password: login.password }, {}];
  const accepted = new Map<string, Login>();
  const nameOf = ({ host, port }: Address): string => `${host}:${port}`;
  return class extends Connector {
    private trying: Login | undefined;

    override connectToSentinel(address: Address, options?: RedisOptions): unknown {
      return super.connectToSentinel(address, {
        ...(this.trying ?? accepted.get(nameOf(address)) ?? [...accepted.values()][0]),
        tls: tls ? serverName(address.host) : undefined,
        maintNotifications: 'disabled',
        ...options,
      });
    }

    override async resolve(address: Address, ...rest: unknown[]): Promise<unknown> {
      let refusal: unknown;
      for (const candidate of new Set([accepted.get(nameOf(address)) ?? logins[0], ...logins])) {
        this.trying = candidate;
        try {
          const primary = await super.resolve(address, ...rest);
          accepted.set(nameOf(address), candidate);
          return primary;
        } catch (error) {
          if (!/WRONGPASS|NOAUTH/.test(String(error))) throw error;
          refusal ??= error;
        } finally {
          this.trying = undefined;
        }
      }
      throw refusal;
    }
  };
}

/** A client with these options asks the sentinels for the primary whenever it connects. */
export function sentinelOptions(url: SentinelUrl): RedisOptions {
  return {
    ...url.login,
    db: url.database,
    name: url.primary,
    sentinels: url.sentinels,
    Connector: connectorFor(url) as RedisOptions['Connector'],
    sentinelCommandTimeout: 2000,
    sentinelRetryStrategy: () => 250,
    // A primary that was replaced while alive takes writes for some seconds more, all of which would be lost.
    failoverDetector: true,
    sentinelReconnectStrategy: () => 1000,
    ...(url.tls && {
      tls: {},
      enableTLSForSentinelMode: true,
      // What this returns is passed to `tls.connect`.
      natMap: (address: string) => {
        const host = address.replace(/:\d+$/, '');
        return { host, port: Number(address.slice(host.length + 1)), ...serverName(host) };
      },
    }),
  };
}
