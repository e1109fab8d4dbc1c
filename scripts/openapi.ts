// Writes openapi.yaml from the routes' schemas. With --release it also becomes the baseline that later versions must keep.
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { describeApi } from '../src/api/app.js';

const { values } = parseArgs({ options: { release: { type: 'boolean' } } });
const document = await describeApi();
writeFileSync('openapi.yaml', document);
if (values.release) {
  mkdirSync('test/fixtures/released', { recursive: true });
  writeFileSync('test/fixtures/released/openapi.yaml', document);
}
