// A request is kept so that it can be read again under other options. A long target is kept compressed, as
// {gzip_file} or {gzip_request}; the readers refuse both keys, so neither can be a caller's own.
import { gunzipSync, gzipSync } from 'node:zlib';
import { packRequest, type Request, unpackRequest } from '../../store/packed-job.js';

const LONG_BYTES = 64 * 1024;

const FAST = { level: 1 };

export function keepRequest({ target, options }: Request): string {
  if (target instanceof Uint8Array && target.length > LONG_BYTES) {
    return packRequest({ target: { gzip_file: gzipSync(target, FAST) }, options });
  }
  const text = packRequest({ target, options });
  return text.length > LONG_BYTES ? packRequest({ target: { gzip_request: gzipSync(text, FAST) } }) : text;
}

export function restoreRequest(text: string): Request {
  const request = unpackRequest(text);
  const { gzip_file, gzip_request }: Record<string, Uint8Array | undefined> = Object(request.target);
  if (gzip_request) return unpackRequest(gunzipSync(gzip_request).toString());
  return gzip_file ? { ...request, target: gunzipSync(gzip_file) } : request;
}
