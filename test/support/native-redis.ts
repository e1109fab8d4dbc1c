import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findNativeServer, startNativeServer } from '../../src/local-redis/native.js';
import { freePort, loopbackUrl } from '../../src/local-redis/server.js';
import { readSettings } from '../../src/settings/settings.js';
import { Store } from '../../src/store/store.js';
import { silentLogger } from './redis.js';

export const command = findNativeServer();
if (!command) throw new Error('These tests need redis-server or valkey-server on the PATH.');

export async function serverOptions() {
  const folder = mkdtempSync(join(tmpdir(), 'gatewright-native-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return { folder, port: await freePort(), password: 'p@ss/word' };
}

export const urlOf = (options) => loopbackUrl({ ...options, password: encodeURIComponent(options.password) });

export function stopAfterwards(started) {
  onTestFinished(() => started.stop());
  return started;
}

export async function startServer(options, directives = []) {
  return stopAfterwards(await startNativeServer(command, options, directives));
}

export async function openStore(env, logger = silentLogger) {
  const store = await Store.open(readSettings(env), logger);
  onTestFinished(() => store.close());
  return store;
}

/** The files of a self-signed certificate for a name such as `IP:127.0.0.1`. */
export function makeCertificate(folder: string, name: string) {
  const [certificate, key] = ['certificate.pem', 'key.pem'].map((file) => join(folder, file));
  const subject = ['-subj', '/CN=redis', '-addext', `subjectAltName=${name}`];
  const files = ['-out', certificate, '-keyout', key];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], { stdio: 'pipe' });
  return { certificate, key };
}
