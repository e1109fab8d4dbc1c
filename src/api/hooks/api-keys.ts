import { hash, timingSafeEqual } from 'node:crypto';
import type { ApiKey } from '../../settings/settings.js';
import { Problem } from '../problem.js';

function digest(key: string): Buffer {
  return hash('sha256', key, 'buffer');
}

function refusal(detail: string, challenge: string): Problem {
  return new Problem(401, 'unauthorized', detail, { 'www-authenticate': challenge });
}

/**
 * Gives the owner that an `Authorization` header stands for, or throws. Digests of one length are compared, all of them
 * every time, so the time taken tells nothing of a key's text, length or place in the list.
 */
export function createAuthenticator(keys: readonly ApiKey[]): (authorization: string | undefined) => string {
  const known = keys.map(({ owner, key }) => ({ owner, digest: digest(key) }));
  return (authorization) => {
    const token = /^Bearer +(\S.*)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined) {
      throw refusal('This server needs an API key. Send the header "Authorization: Bearer <key>".', 'Bearer');
    }
    const presented = digest(token);
    let owner: string | undefined;
    for (const entry of known) if (timingSafeEqual(entry.digest, presented)) owner = entry.owner;
    if (owner === undefined) {
      const detail = 'The API key is not one that this server knows. Send the key alone, without its owner.';
      throw refusal(detail, 'Bearer error="invalid_token"');
    }
    return owner;
  };
}
