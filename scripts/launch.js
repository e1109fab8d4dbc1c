// Sets up what is missing, then becomes the executable, so that npm has one process to signal. package.json runs it
// with `exec`, and again without for Windows, which has none.
import './setup.js';

await import('../dist/src/cli/main.js');
