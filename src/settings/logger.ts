import { type Logger, type LoggerOptions, pino } from 'pino';

const pretty = process.stdout.isTTY ? (await import('pino-pretty')).default : undefined;

/** Writes to standard output: lines for people on a terminal, and JSON anywhere else. */
export function createLogger(options: LoggerOptions): Logger {
  return pino(options, pretty?.({ sync: true, singleLine: true, ignore: 'pid,hostname' }));
}
