/** npm passes on the Ctrl-C that the terminal has already sent, so a quick second signal is the same request. */
const REPEAT_MS = 1000;

const PARENT_POLL_MS = 250;

export const INTERRUPTED = 130;

/** Aborts when the process is asked to stop. Asking again ends it at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let askedAtMs = Infinity;
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => {
      if (performance.now() - askedAtMs > REPEAT_MS) process.exit(INTERRUPTED);
      askedAtMs = Math.min(askedAtMs, performance.now());
      controller.abort();
    });
  }
  return controller.signal;
}

/** npm cannot pass on a SIGKILL, nor a signal through npx's shell, so a process that it started follows it out. */
export function followNpm(): void {
  if (!['start', 'api', 'worker', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
  const parent = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, PARENT_POLL_MS).unref();
}
