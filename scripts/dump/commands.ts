import type { Redis } from 'ioredis';

/** A Redis command and its arguments. */
export type Command = [name: string, ...args: string[]];

async function rebuild(redis: Redis, key: string): Promise<Command | undefined> {
  const type = await redis.type(key);
  if (type === 'string') return ['SET', key, (await redis.get(key)) as string];
  if (type === 'hash') return ['HSET', key, ...Object.entries(await redis.hgetall(key)).flat()];
  if (type === 'list') return ['RPUSH', key, ...(await redis.lrange(key, 0, -1))];
  if (type === 'set') return ['SADD', key, ...(await redis.smembers(key))];
  if (type === 'zset') return ['ZADD', key, ...(await redis.zrange(key, '0', '-1', 'WITHSCORES')).reverse()];
  // The one stream holds BullMQ's events, which nothing reads.
  return undefined;
}

/** The commands that rebuild a database on any server, as an RDB file would not. Keys that expire are left out. */
export async function dumpCommands(redis: Redis): Promise<Command[]> {
  const commands: Command[] = [];
  for (const key of (await redis.keys('*')).sort()) {
    const command = (await redis.pttl(key)) === -1 && (await rebuild(redis, key));
    if (command) commands.push(command);
  }
  return commands;
}
