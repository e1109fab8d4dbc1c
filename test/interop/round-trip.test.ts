import { expect, it, onTestFinished } from 'vitest';
import { startService } from '../support/service.js';
import { runPython } from './python.js';

it('the example takes a Qiskit circuit to the service and gets an equal, shorter one back', async () => {
  const service = await startService();
  onTestFinished(() => service.stop());
  const printed = await runPython('../../examples/qiskit_round_trip.py', [service.url]);
  const [before, after] = (/^CNOTs: (\d+) -> (\d+)$/m.exec(printed) ?? []).slice(1).map(Number);
  expect(after).toBeLessThan(before);
  expect(printed).toMatch(/^Equal: True$/m);
});
