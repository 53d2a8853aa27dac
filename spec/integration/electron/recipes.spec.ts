// The recipes of docs/frameworks.md, taken from the page itself.
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { compile } from 'svelte/compiler';
import { v } from 'varistore';
import { serveWindows } from 'varistore/electron/main';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { compileScript, parse } from 'vue/compiler-sfc';
import { bundle, preloadBundle } from '../../support/bundles.js';
import { launchChromium, showWindowsIn } from '../../support/chromium.js';
import { BrowserWindow } from '../../support/electron.js';
import { file, open, read, scratch } from '../../support/files.js';
import { root } from '../../support/processes.js';

vi.mock('electron', () => import('../../support/electron.js'));

let browser: Browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

const manual = read(join(root, 'docs/frameworks.md'));
const recipe = (language: string) => manual.split(`\`\`\`${language}\n`)[1]!.split('```')[0]!;

function compileVue(source: string) {
  const options = { id: 'size', inlineTemplate: true, genDefaultAs: 'TextSize' };
  return compileScript(parse(source).descriptor, options).content;
}

const programs = {
  React: () => `${recipe('tsx')}
    import { StrictMode } from 'react';
    import { createRoot } from 'react-dom/client';
    createRoot(document.querySelector('main')).render(<StrictMode><TextSize /></StrictMode>);`,
  Svelte: () => `${compile(recipe('svelte'), { name: 'TextSize' }).js.code}
    import { mount } from 'svelte';
    mount(TextSize, { target: document.querySelector('main') });`,
  Vue: () => `${compileVue(recipe('vue'))}
    import { createApp } from 'vue';
    createApp(TextSize).mount('main');`,
};

it.each(['React', 'Svelte', 'Vue'] as const)(
  'the %s recipe shows a setting, follows it and sets it',
  async (framework) => {
    const schema = { Text: { size: v.integer({ default: 16 }), typeface: v.string({ default: 'serif' }) } };
    const { manager, config } = open({
      schema,
      profiles: [file('user.json', '{ "Text": { "size": 14 } }')],
      autosave: true,
    });
    const pageOf = showWindowsIn(browser);
    serveWindows(manager, { write: ['Text'] });
    const folder = scratch();
    file('page.js', bundle(programs[framework](), { jsx: 'automatic' }), folder);
    const html = file('page.html', '<main></main><script src="page.js"></script>', folder);
    await new BrowserWindow({ webPreferences: { preload: file('preload.cjs', preloadBundle()) } }).loadFile(html);
    const page = await pageOf(html);
    const shown = async () => (await page.locator('label').textContent())?.trim();

    await expect.poll(shown).toBe('14px serif');
    expect(config.inspect('Text.size').source).not.toBe('runtime');
    config.update({ 'Text.size': 20, 'Text.typeface': 'monospace' });
    await expect.poll(shown).toBe('20px monospace');
    await page.getByRole('slider').press('ArrowRight');
    await expect.poll(() => config.get('Text.size')).toBe(21);
    expect(await shown()).toBe('21px monospace');
  },
);
