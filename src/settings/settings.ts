import { availableParallelism } from 'node:os';
import { readRedisUrl } from './redis-url.js';

export interface ApiKey {
  owner: string;
  key: string;
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

/** The environment, checked. docs/operations.md describes each variable. */
export interface Settings {
  host: string;
  port: number;
  /** Undefined asks for a local server. */
  redisUrl: string | undefined;
  dataDir: string;
  workers: number;
  threads: number;
  queuePrefix: string;
  lockSeconds: number;
  checkpointSeconds: number;
  sliceSeconds: number;
  retentionDays: number;
  apiKeys: ApiKey[];
  requestsPerSecond: number;
  maxUnfinished: number;
  plugins: string[];
  logLevel: (typeof LOG_LEVELS)[number];
}

/** A variable that stops start-up. The message names it and never repeats a secret. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

type Environment = Readonly<Record<string, string | undefined>>;

/** An empty variable counts as unset, as compose files leave them. */
function text(env: Environment, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

function list(env: Environment, name: string): string[] {
  return (text(env, name) ?? '')
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}

function refuse(name: string, found: string, wanted: string): never {
  throw new SettingsError(`${name} is ${JSON.stringify(found)}; set it to ${wanted}.`);
}

function decimal(env: Environment, name: string, fallback: number, least: number, most: number): number {
  const found = text(env, name);
  if (found === undefined) return fallback;
  const value = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(found) ? Number(found) : Number.NaN;
  return value >= least && value <= most ? value : refuse(name, found, `a number from ${least} to ${most}`);
}

function whole(env: Environment, name: string, fallback: number, least: number, most: number): number {
  const found = text(env, name);
  if (found === undefined) return fallback;
  const value = /^\d+$/.test(found) ? Number(found) : Number.NaN;
  return value >= least && value <= most ? value : refuse(name, found, `a whole number from ${least} to ${most}`);
}

function matching(env: Environment, name: string, fallback: string, pattern: RegExp, wanted: string): string {
  const found = text(env, name) ?? fallback;
  return pattern.test(found) ? found : refuse(name, found, wanted);
}

function redisUrl(env: Environment): string | undefined {
  const found = text(env, 'REDIS_URL');
  if (found === undefined || readRedisUrl(found)) return found;
  throw new SettingsError(
    'REDIS_URL is not a Redis address. Write redis://[[user]:password@]host[:port][/database] or ' +
      'redis+sentinel://[[user]:password@]host:port[,host:port…]/primary-name[/database], with rediss for TLS, ' +
      'and percent-encode punctuation in the password.',
  );
}

function apiKeys(env: Environment): ApiKey[] {
  const entries = list(env, 'API_KEYS');
  if (entries.length === 0 && text(env, 'API_KEYS')) {
    throw new SettingsError('API_KEYS holds only commas. List owner:key pairs, or unset it to allow every caller.');
  }
  const keys: ApiKey[] = [];
  for (const entry of entries) {
    const place = `API_KEYS entry ${keys.length + 1}`;
    const [, owner, key] = /^([^\s:]+)\s*:\s*([!-~]+)$/.exec(entry) ?? [];
    if (!key) throw new SettingsError(`${place} is not owner:key. Give both, without spaces, and the key in ASCII.`);
    if (keys.some((other) => other.key === key && other.owner !== owner)) {
      throw new SettingsError(`${place} repeats another owner's key. Give each owner keys of their own.`);
    }
    keys.push({ owner, key });
  }
  return keys;
}

function logLevel(env: Environment): Settings['logLevel'] {
  const found = text(env, 'LOG_LEVEL') ?? 'info';
  const level = LOG_LEVELS.find((known) => known === found.toLowerCase());
  return level ?? refuse('LOG_LEVEL', found, `one of ${LOG_LEVELS.join(', ')}`);
}

export function readSettings(env: Environment): Settings {
  return {
    host: matching(env, 'HOST', '127.0.0.1', /^([\w.-]+|[\da-f.]*:[\da-f.]*:[\w:.%]*)$/i, 'a host name or IP address'),
    port: whole(env, 'PORT', 3000, 0, 65_535),
    redisUrl: redisUrl(env),
    dataDir: text(env, 'DATA_DIR') ?? '.data',
    workers: whole(env, 'WORKERS', 1, 0, 1024),
    threads: whole(env, 'THREADS', availableParallelism(), 1, 1024),
    queuePrefix: matching(env, 'QUEUE_PREFIX', 'gatewright', /^[\w.:-]{1,100}$/, 'letters, digits and _ . : -'),
    lockSeconds: decimal(env, 'LOCK_SECONDS', 15, 0.1, 3600),
    checkpointSeconds: decimal(env, 'CHECKPOINT_SECONDS', 2, 0, 86_400),
    sliceSeconds: decimal(env, 'SLICE_SECONDS', 2, 0.01, 86_400),
    retentionDays: decimal(env, 'RETENTION_DAYS', 30, 0, 36_500),
    apiKeys: apiKeys(env),
    requestsPerSecond: whole(env, 'REQUESTS_PER_SECOND', 1000, 0, 1e9),
    maxUnfinished: whole(env, 'MAX_UNFINISHED', 10_000, 0, 1e9),
    plugins: list(env, 'PLUGINS'),
    logLevel: logLevel(env),
  };
}
