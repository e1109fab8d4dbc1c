import type { Redis } from 'ioredis';
import { isReply } from '../errors.js';
import { findLackingRules } from './permissions.js';

export interface Findings {
  /** Why the service cannot use this Redis. */
  fault?: string;
  warning?: string;
  /** Whether scripts may call `acl_check_cmd`, where it exists. */
  canAskPermission?: boolean;
}

function evictionWarning(policy: string | undefined): string | undefined {
  if (policy === undefined || policy === 'noeviction') return undefined;
  const loss = policy.startsWith('volatile') ? "workers' locks, and so interrupt compilations" : 'compilations';
  return `Redis's maxmemory-policy is ${policy}, so when it is full it can evict ${loss}. Set it to noeviction.`;
}

/** Looks at how a Redis is set up. It rejects if the connection is lost meanwhile. */
export async function inspectRedis(redis: Redis, prefix: string): Promise<Findings> {
  // Hosted Redis withholds CONFIG. The service can do without INFO too.
  const info = await redis.info().catch((error) => (isReply(error) ? '' : Promise.reject(error)));
  const warning = evictionWarning(/^maxmemory_policy:(\S+)/m.exec(info)?.[1]);
  // A replica refuses every write, whoever asks.
  const lacking = /^role:slave/m.test(info) ? [] : await findLackingRules(redis, prefix);
  const remedy = `Grant them with ACL SETUSER: ${lacking.join(' ')}`;
  return {
    fault: lacking.length > 0 ? `The Redis user in REDIS_URL lacks permissions. ${remedy}` : undefined,
    warning,
    // That call crashes Valkey in WebAssembly, whose one user may do everything anyway.
    canAskPermission: !/^os:wasi/m.test(info),
  };
}
