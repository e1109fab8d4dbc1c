import type { Redis } from 'ioredis';
import { readSettings } from '../../src/settings/settings.js';
import { keyPrefix } from '../../src/store/connection.js';

const ID_LENGTH = 36;

/** The ids of the compilations on one server. */
interface Holdings {
  all: Set<string>;
  completed: Set<string>;
}

/** Reads the index itself (docs/storage.md), since a server whose writes are held up runs no script. */
export async function readHoldings(redis: Redis): Promise<Holdings> {
  const withStatus = async (status: string): Promise<Set<string>> => {
    const members = await redis.zrangebylex(
      `${keyPrefix(readSettings({}))}:index:`,
      `[${status}|**|`,
      `(${status}|**|~`,
    );
    return new Set(members.map((member) => member.slice(-ID_LENGTH)));
  };
  return { all: await withStatus('*'), completed: await withStatus('completed') };
}

/** What failovers were entitled to lose: that which the primary had and the replica had not. */
export class Losses {
  readonly submissions = new Set<string>();
  /** An id is here once for each time that its completion was lost. */
  readonly completions: string[] = [];

  add({ primary, replica }: { primary: Holdings; replica: Holdings }): void {
    for (const id of primary.all) if (!replica.all.has(id)) this.submissions.add(id);
    for (const id of primary.completed) if (!replica.completed.has(id)) this.completions.push(id);
  }

  concern(id: string): boolean {
    return this.submissions.has(id) || this.completions.includes(id);
  }
}
