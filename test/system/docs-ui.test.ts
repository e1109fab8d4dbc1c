import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { startService } from '../support/service.js';

const REPLY = '.live-responses-table .highlight-code code';

const shown = (panel) => panel.locator(REPLY).innerText();

let browser: Browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** The page as a newcomer reaches it. `troubles` collects its script errors, and requests to any other server. */
async function openDocs(env = {}) {
  const service = await startService({ env });
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(service.stop));
  page.setDefaultTimeout(90_000);
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  await page.route(
    (url) => url.origin !== service.url,
    (route) => troubles.push(route.request().url()) && route.abort(),
  );
  await page.goto(service.url);

  async function tryOut(operationId) {
    const panel = page.locator(`[id$="-${operationId}"]`);
    await panel.locator('.opblock-summary-control').click();
    await panel.getByRole('button', { name: 'Try it out' }).click();
    return panel;
  }

  async function execute(panel) {
    const replied = page.waitForResponse((response) => response.request().resourceType() === 'fetch');
    await panel.getByRole('button', { name: 'Execute' }).click();
    return replied;
  }

  /** The new compilation, as the page shows it. */
  async function compile(panel) {
    const reply = await execute(panel);
    expect(reply.status()).toBe(202);
    await panel.locator(REPLY, { hasText: reply.headers().location }).waitFor();
    return JSON.parse(await shown(panel));
  }

  return { page, troubles, tryOut, execute, compile };
}

test('"Try it out" compiles the prefilled example, and its id gives OpenQASM', async () => {
  const { page, troubles, tryOut, execute, compile } = await openDocs();
  expect(await page.title()).toBe('Gatewright');
  const submit = await tryOut('submitCompilation');
  const { id, result } = await compile(submit);
  expect(await submit.locator('tr[data-param-in="query"]:visible').count()).toBe(3);
  expect(await submit.locator('.request-url pre').innerText()).toMatch(/\/compilations$/);
  expect(result).toMatchObject({ converged: true, qudits: 3 });

  const assembly = await tryOut('getAssembly');
  await assembly.getByPlaceholder('id', { exact: true }).fill(id);
  await execute(assembly);
  expect(await shown(assembly)).toContain('OPENQASM 2.0;');
  expect(await page.locator('.errors-wrapper').count()).toBe(0);
  expect(troubles).toEqual([]);
});

test('another example can be picked, and a file uploaded', async () => {
  const { troubles, tryOut, compile } = await openDocs();
  const submit = await tryOut('submitCompilation');
  await submit.locator('.opblock-section-request-body .examples-select select').selectOption('state');
  expect(await compile(submit)).toMatchObject({
    options: { normalize: true },
    result: { converged: true },
  });

  for (const type of ['multipart/form-data', 'application/octet-stream']) {
    await submit.getByLabel('Request content type').selectOption(type);
    await submit.locator('input[type=file]').setInputFiles('test/fixtures/inputs/accept/numpy.npy');
    expect(await compile(submit)).toMatchObject({ result: { converged: true, qudits: 1 } });
  }
  expect(troubles).toEqual([]);
});

test('"Authorize" takes an API key', async () => {
  const { page, tryOut, execute } = await openDocs({ API_KEYS: 'ada:secret' });
  const list = await tryOut('listGatesets');
  expect((await execute(list)).status()).toBe(401);
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.modal-ux input').fill('secret');
  await page.locator('.modal-ux button.authorize').click();
  await page.locator('.modal-ux .btn-done').click();
  expect((await execute(list)).status()).toBe(200);
});
