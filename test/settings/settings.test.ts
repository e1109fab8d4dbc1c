import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { readRedisUrl } from '../../src/settings/redis-url.js';
import { readSettings, SettingsError } from '../../src/settings/settings.js';

test('an empty environment, or empty variables, give the documented defaults', () => {
  const defaults = {
    host: '127.0.0.1',
    port: 3000,
    redisUrl: undefined,
    dataDir: '.data',
    workers: 1,
    threads: availableParallelism(),
    queuePrefix: 'gatewright',
    lockSeconds: 15,
    checkpointSeconds: 2,
    sliceSeconds: 2,
    retentionDays: 30,
    apiKeys: [],
    requestsPerSecond: 1000,
    maxUnfinished: 10_000,
    plugins: [],
    logLevel: 'info',
  };
  expect(readSettings({})).toEqual(defaults);
  expect(readSettings({ PORT: '', REDIS_URL: '', API_KEYS: ' ', THREADS: '' })).toEqual(defaults);
});

test('values are read despite spaces, line ends and trailing commas', () => {
  const env = {
    HOST: '::',
    PORT: '8080\r',
    REDIS_URL: 'rediss://user:p%40ss@[::1]:6380/2',
    CHECKPOINT_SECONDS: '0.25',
    RETENTION_DAYS: '0',
    API_KEYS: 'ada:k1, ada:k2,bob:with:colons,',
    PLUGINS: './a.js, b',
    LOG_LEVEL: 'WARN',
  };
  expect(readSettings(env)).toMatchObject({
    host: '::',
    port: 8080,
    redisUrl: env.REDIS_URL,
    checkpointSeconds: 0.25,
    retentionDays: 0,
    apiKeys: [
      { owner: 'ada', key: 'k1' },
      { owner: 'ada', key: 'k2' },
      { owner: 'bob', key: 'with:colons' },
    ],
    plugins: ['./a.js', 'b'],
    logLevel: 'warn',
  });
});

test('a Sentinel address is read in all its parts', () => {
  expect(readRedisUrl('rediss+sentinel://app:p%40s:s@one:1,[::1]:2,three/my%20primary/4')).toEqual({
    kind: 'sentinel',
    tls: true,
    sentinels: [
      { host: 'one', port: 1 },
      { host: '::1', port: 2 },
      { host: 'three', port: 26_379 },
    ],
    primary: 'my primary',
    database: 4,
    login: { username: 'app', password: 'p@s:s' },
  });
});

test.each([
  ['HOST', 'localhost:3000'],
  ['PORT', '70000'],
  ['PORT', '0x50'],
  ['WORKERS', '-1'],
  ['THREADS', '0'],
  ['THREADS', '1.5'],
  ['QUEUE_PREFIX', 'a{b}'],
  ['LOCK_SECONDS', '0'],
  ['CHECKPOINT_SECONDS', '2s'],
  ['SLICE_SECONDS', 'Infinity'],
  ['RETENTION_DAYS', 'never'],
  ['REQUESTS_PER_SECOND', '1,000'],
  ['MAX_UNFINISHED', 'many'],
  ['LOG_LEVEL', 'loud'],
])('%s=%s is refused by name and value', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(SettingsError);
  expect(() => readSettings({ [name]: value })).toThrow(`${name} is "${value}"`);
});

test.each([
  ['API_KEYS', 'hunter2'],
  ['API_KEYS', ':hunter2'],
  ['API_KEYS', 'ada:hunter2,bob:hunter2'],
  ['API_KEYS', ','],
  ['REDIS_URL', 'http://:hunter2@localhost'],
  ['REDIS_URL', 'redis://:hunter2%@localhost'],
  ['REDIS_URL', 'redis://:hunter2@localhost/zero'],
  ['REDIS_URL', 'redis://:hunter2@localhost?db=zero'],
  ['REDIS_URL', 'redis+sentinel://:hunter2@a:26379'],
  ['REDIS_URL', 'redis+sentinel://:hunter2@a:26379,/main'],
  ['REDIS_URL', 'redis+sentinel://:hunter2@a:port/main'],
  ['REDIS_URL', 'redis+sentinel://:hunter2@a:26379/main/zero'],
  ['REDIS_URL', 'redis+sentinel://a:26379/main?sentinel_password=hunter2'],
])('%s=%s is refused without repeating the secret', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name}(?!.*hunter2)`));
});
