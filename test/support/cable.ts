import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

const SLICES_A_SECOND = 20;

/** Passes on what `from` sends, no faster than the rate. It takes all in at once, as the buffers of a network do. */
function trickle(from: Socket, to: Socket, bytesPerSecond: number) {
  let held = Buffer.alloc(0);
  let allowance = 0;
  const pass = () => {
    const slice = held.subarray(0, allowance);
    held = held.subarray(slice.length);
    allowance -= slice.length;
    if (slice.length > 0 && !from.isPaused()) to.write(slice);
  };
  const timer = setInterval(() => {
    allowance = bytesPerSecond / SLICES_A_SECOND;
    pass();
  }, 1000 / SLICES_A_SECOND);
  from.on('close', () => clearInterval(timer));
  from.on('data', (data) => {
    held = Buffer.concat([held, data]);
    pass();
  });
}

/** A way to the test's Redis that can be slow, or be cut. Making it silent affects the present connections only. */
export async function openCable(redisUrl: string, bytesPerSecond?: number) {
  const url = new URL(redisUrl);
  const port = Number(url.port);
  const sockets = new Set<Socket>();
  let state = 'whole';
  const server = createServer({ noDelay: true }, (near) => {
    if (state === 'cut') return near.destroy();
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      if (bytesPerSecond) trickle(from, to, bytesPerSecond);
      else from.on('data', (data) => to.write(data));
      from.on('error', () => {}).on('close', () => to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url.port = server.address().port;
  const set = (next: 'whole' | 'cut' | 'silent') => {
    if (next === 'cut') for (const socket of sockets) socket.destroy();
    if (next === 'silent') for (const socket of sockets) socket.pause();
    state = next;
  };
  onTestFinished(() => {
    set('cut');
    server.close();
  });
  return { url: url.href, set };
}
