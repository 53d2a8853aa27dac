// <varistore-preferences> with 1,000 variables. It needs Debian's chromium, or CHROMIUM set to another.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { median } from './work.mjs';

const PAGES = 7;
const SCRIPT = `
  import { Configuration, v } from 'varistore/core';
  import 'varistore/preferences';
  Object.assign(globalThis, { Configuration, v });`;

/** Runs in the page. Each time runs from the start of a frame, through the work, until that frame is painted. */
async function inPage() {
  const untilPainted = (work) =>
    new Promise((resolve) => {
      requestAnimationFrame(() => {
        const start = performance.now();
        work();
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - start);
        port2.postMessage(0);
      });
    });
  const types = [
    (description) => v.boolean({ default: true, description }),
    (description) => v.integer({ default: 5, min: 0, max: 10, description }),
    (description) => v.string({ default: 'text', description }),
    (description) => v.enum(['one', 'two', 'three'], { default: 'one', description }),
    (description) => v.number({ default: 1.5, description }),
  ];
  const schema = {};
  for (let at = 0; at < 1000; at++) {
    const group = (schema[`Group${Math.floor(at / 25)}`] ??= {});
    const description = `What setting ${at} does, in a few words`;
    group[`setting${at}`] = at % 25 ? types[at % 5](description) : v.list(v.string(), { default: ['a', 'b'] });
  }
  const element = document.body.appendChild(document.createElement('varistore-preferences'));
  const configuration = new Configuration(schema);
  const start = performance.now();
  const open = await untilPainted(() => (element.configuration = configuration));
  // The rows that are out of sight are filled afterwards.
  while (element.shadowRoot.querySelectorAll('[part=title]').length < 1000) await untilPainted(() => undefined);
  const filled = performance.now() - start;

  const search = element.shadowRoot.querySelector('[type=search]');
  const keys = [];
  search.focus();
  for (const text of ['9', '99', '999', '999x', '999', '99', '9', '', 's', 'se', 's', '']) {
    await untilPainted(() => undefined);
    keys.push(
      await untilPainted(() => {
        search.value = text;
        search.dispatchEvent(new Event('input'));
      }),
    );
  }
  return { open, filled, key: Math.max(...keys) };
}

export async function preferences() {
  const stdin = { contents: SCRIPT, resolveDir: fileURLToPath(new URL('../..', import.meta.url)) };
  const [{ text }] = buildSync({ stdin, bundle: true, minify: true, write: false }).outputFiles;
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: ['--disable-gpu', '--disable-background-networking', '--disable-component-update'],
  });
  const runs = [];
  try {
    for (let run = 0; run < PAGES; run++) {
      const page = await browser.newPage({ viewport: { width: 900, height: 700 } });
      await page.addScriptTag({ content: text });
      runs.push(await page.evaluate(inPage));
      await page.close();
    }
  } finally {
    await browser.close();
  }
  const figure = (work, name, most) => ({ work, unit: 'ms', ours: median(runs.map((run) => run[name])), most });
  return [
    figure('Preferences of 1,000 variables: open, until painted', 'open', 200),
    figure('The same: until the rows out of sight are filled too', 'filled'),
    figure('The same: the slowest of 12 keys in the search, until painted', 'key', 50),
  ];
}
