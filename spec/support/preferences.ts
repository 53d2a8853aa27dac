// A page with <varistore-preferences>, under a strict content security policy, on a mirror of a real manager.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { EventEmitter } from 'node:events';
import type { Browser, Page } from 'playwright-core';
import { type Configuration, v } from 'varistore';
import { serve } from 'varistore/bridge';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { bundle } from './bundles.js';
import { launchChromium } from './chromium.js';
import { file, read, scratch } from './files.js';

const POLICY = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";
const PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Preferences</title>
  <meta http-equiv="Content-Security-Policy" content="${POLICY}">
  <body marginwidth="0" marginheight="0"><main><varistore-preferences></varistore-preferences></main>
  <script src="library.js"></script><script src="element.js"></script>`;

// Two bundles, so that the configuration is always of another copy of the library than the element.
const LIBRARY = `import { Configuration, v } from 'varistore/core'; import { connect } from 'varistore/bridge';
  const listeners = new Set();
  const port = { postMessage: (message) => toHost(message), on: (event, listener) => event === 'message' && listeners.add(listener), off() {} };
  const toMirror = (message) => listeners.forEach((listener) => listener(message));
  Object.assign(globalThis, { Configuration, v, connect, port, toMirror, element: document.querySelector('varistore-preferences') });`;

let browser: Browser;
let scripts: Record<'library' | 'element', string> | undefined;

export function useChromium() {
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());
}

/** `early` runs before the element is defined. An error in the page, or a breach of its policy, fails the test. */
export async function openPage(early = '') {
  scripts ??= { library: bundle(LIBRARY), element: bundle("import 'varistore/preferences';") };
  const folder = scratch();
  file('library.js', scripts.library + early, folder);
  file('element.js', scripts.element, folder);
  const page = await browser.newPage({ viewport: { width: 900, height: 700 } });
  const errors: string[] = [];
  page.setDefaultTimeout(10_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(pathToFileURL(file('page.html', PAGE, folder)).href);
  return page;
}

/** A schema is given as source, since both sides need it. */
export const schemaFrom = (source: string) => new Function('v', `return ${source}`)(v);

export async function inMemory(source: string) {
  const page = await openPage();
  await page.evaluate(`void (element.configuration = globalThis.config = new Configuration(${source}))`);
  return page;
}

export async function mirrorInPage(host: Configuration, source: string, access: object = { write: [''] }) {
  const page = await openPage();
  let sent: Promise<unknown> = Promise.resolve();
  const postMessage = (message: unknown) => {
    sent = sent.then(() => page.evaluate(`toMirror(${JSON.stringify(message)})`)).catch(() => undefined);
  };
  const port = Object.assign(new EventEmitter(), { postMessage });
  await page.exposeFunction('toHost', (message: unknown) => void port.emit('message', message));
  const stop = serve(host, port, access);
  onTestFinished(stop);
  await page.evaluate(`connect(port, ${source}, { onProblem() {} }).then((mirror) => {
    element.configuration = globalThis.config = mirror;
  })`);
  return { page, port, stop };
}

export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
export const partOf = (page: Page, name: string, part: string) =>
  page.locator(`[data-name="${name}"] [part~=${part}]`).textContent();
export const titles = (page: Page) => page.locator('[part=title]:visible').allTextContents();
export const focused = (page: Page) =>
  page.evaluate("document.querySelector('varistore-preferences').shadowRoot.activeElement?.ariaLabel");

export async function enter(page: Page, label: string, text: string) {
  await field(page, label).fill(text);
  await field(page, label).blur();
}

/** What axe-core finds in the element. */
export async function violations(page: Page) {
  await page.evaluate(read(createRequire(import.meta.url).resolve('axe-core/axe.min.js')));
  return page.evaluate(`axe.run('varistore-preferences', { preload: false }).then(({ violations }) =>
    violations.map(({ id, nodes }) => id + ': ' + nodes[0].html + nodes[0].failureSummary))`);
}
