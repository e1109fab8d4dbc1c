#!/usr/bin/env node
// Each command imports what it needs when it runs, so that none pays for the others.
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { printable } from './reporter.js';

const { version, description } = createRequire(import.meta.url)('gatewright/package.json');

const SETTINGS_HELP = `
Settings come from the environment:
  HOST, PORT        where the API listens (127.0.0.1, 3000)
  REDIS_URL         the Redis to use; "serve" starts its own without one
  DATA_DIR          where that one keeps its files (.data)
  WORKERS, THREADS  worker processes under "serve" (1); threads in each (all cores)
  API_KEYS          owner:key pairs; without them anyone may call
  PLUGINS           modules that register extensions
docs/operations.md lists the rest.`;

const program = new Command('gatewright')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the usage.');

const compile = program.command('compile').summary('find a circuit for a matrix, a state or an OpenQASM file');
if (process.argv.includes('compile')) (await import('./compile-flags.js')).defineCompile(compile);

program
  .command('serve')
  .description('run the API, workers and, unless REDIS_URL is set, a local Redis')
  .addHelpText('after', SETTINGS_HELP)
  .action(async () => (await import('./serve.js')).serve());

program
  .command('api')
  .description('run the API alone, against REDIS_URL')
  .addHelpText('after', SETTINGS_HELP)
  .action(async () => (await import('./roles.js')).runApi());

program
  .command('worker')
  .description('run one worker, against REDIS_URL')
  .addHelpText('after', SETTINGS_HELP)
  .action(async () => (await import('./roles.js')).runWorker());

program.addHelpText('after', '\nTry it:\n  gatewright compile --named toffoli\n  gatewright help compile');

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  const isBug = error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
  const text = error instanceof Error ? (isBug ? error.stack : error.message) : String(error);
  process.stderr.write(`gatewright: ${printable(String(text))}\n`, () =>
    process.stdout.write('', () => process.exit(1)),
  );
}
