// The commands that the service needs, and two ways to ask whether its ACL user may run them.
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { isReply } from '../errors.js';

/**
 * Every command on keys that our code or BullMQ's sends, with arguments that it accepts. `KEY` stands for a key. SET
 * comes first, so that on trial most of the others meet the wrong type and do nothing, and DEL comes last.
 */
const KEY_COMMANDS = [
  ...['SET KEY 0 PX 10000', 'GET KEY', 'INCR KEY', 'INCRBY KEY 0', 'EXISTS KEY', 'PTTL KEY'],
  ...['HSET KEY 0 0', 'HMSET KEY 0 0', 'HSETNX KEY 0 0', 'HINCRBY KEY 0 0', 'HDEL KEY 0', 'HEXISTS KEY 0'],
  ...['HGET KEY 0', 'HMGET KEY 0', 'HGETALL KEY', 'HLEN KEY'],
  ...['LPUSH KEY 0', 'RPUSH KEY 0', 'LPOP KEY', 'BLPOP KEY 0.01', 'RPOPLPUSH KEY KEY', 'LREM KEY 0 0'],
  ...['LTRIM KEY 0 0', 'LRANGE KEY 0 0', 'LLEN KEY', 'SADD KEY 0', 'SREM KEY 0', 'SMEMBERS KEY', 'SCARD KEY'],
  ...['ZADD KEY 0 0', 'ZINCRBY KEY 0 0', 'ZREM KEY 0', 'ZREMRANGEBYRANK KEY 0 0', 'ZREMRANGEBYSCORE KEY 0 0'],
  ...['ZPOPMIN KEY', 'BZPOPMIN KEY 0.01', 'ZSCORE KEY 0', 'ZCARD KEY', 'ZCOUNT KEY 0 0', 'ZLEXCOUNT KEY - +'],
  ...['ZRANGE KEY 0 0', 'ZRANGEBYLEX KEY - +', 'ZRANGEBYSCORE KEY 0 0', 'ZREVRANGE KEY 0 0'],
  ...['ZREVRANGEBYLEX KEY + -', 'ZREVRANGEBYSCORE KEY 0 0', 'XADD KEY * 0 0', 'XTRIM KEY MAXLEN 0'],
  ...['EVAL return 1 KEY', `EVALSHA ${'0'.repeat(40)} 1 KEY`, 'PERSIST KEY', 'PEXPIRE KEY 10000', 'DEL KEY'],
].map((line) => line.split(' '));

/** One channel of each family, without the prefix. */
const CHANNELS = ['events:nobody', 'worker:nobody'];

export const NEEDED_COMMANDS = [
  ...KEY_COMMANDS.map(([name]) => name),
  ...['PING', 'TIME', 'PUBLISH', 'SUBSCRIBE', 'UNSUBSCRIBE'],
];

/**
 * The ACL rules that the user lacks, as ACL SETUSER takes them. It tries each command on a key of its own, since only an
 * administrator may ask. Nothing else may use the connection meanwhile.
 */
export async function findLackingRules(redis: Redis, prefix: string): Promise<string[]> {
  const lacking = new Set<string>();
  const attempt = (scope: '~' | '&', [name, ...args]: string[]): Promise<unknown> =>
    redis.call(name.toLowerCase(), args).catch((error: Error) => {
      if (!isReply(error)) throw error;
      if (/^NOPERM.* to run |^ERR unknown command/.test(error.message)) lacking.add(`+${name.toLowerCase()}`);
      else if (error.message.startsWith('NOPERM')) lacking.add(`${scope}${prefix}:*`);
    });
  const key = `${prefix}:trial:${randomUUID()}`;
  const onKeys = KEY_COMMANDS.map((words) => words.map((word) => (word === 'KEY' ? key : word)));
  const channels = CHANNELS.map((channel) => `${prefix}:${channel}`);
  await Promise.all([
    ...[...onKeys, ['PING'], ['TIME']].map((words) => attempt('~', words)),
    ...channels.map((channel) => attempt('&', ['PUBLISH', channel, ''])),
  ]);
  await attempt('&', ['SUBSCRIBE', channels[0]]);
  await attempt('&', ['UNSUBSCRIBE', channels[0]]);
  return [...lacking].sort();
}

/**
 * Lua that ends a script unless its user may run all that `source` calls, for permissions can be taken away at any
 * time. Redis 6.2 has no way to ask, so there it tries the channels, which writes nothing.
 */
export function permissionGuard(source: string): string {
  const calls = (name: string): boolean => source.includes(`call('${name}'`);
  const onKeys = KEY_COMMANDS.filter(([name]) => calls(name)).map((words) =>
    words.map((word) => (word === 'KEY' ? 'P' : `'${word}'`)).join(', '),
  );
  const publishing = calls('PUBLISH') ? CHANNELS.map((channel) => `'PUBLISH', P .. '${channel}', ''`) : [];
  return `
local may = args.ask and redis.acl_check_cmd
if not may then
  ${publishing.map((words) => `call(${words})`).join(' ')}
elseif not (${[...onKeys, ...publishing].map((words) => `may(${words})`).join(' and ')}) then
  return redis.error_reply('NOPERM the user may not run all that this script needs')
end
`;
}
