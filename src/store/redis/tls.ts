import { isIP } from 'node:net';

/** Node sends no server name unless it is told to, and hosted Redis routes by it. An address may not be sent as one. */
export function serverName(host: string): { servername?: string } {
  return isIP(host) ? {} : { servername: host.replace(/\.$/, '') };
}
