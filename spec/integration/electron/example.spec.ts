// The example's own main script, preload bundle and pages, with a real manager. Only `electron` is a stand-in.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { launchChromium, showWindowsIn } from '../../support/chromium.js';
import { ipcMain, nativeTheme, system } from '../../support/electron.js';
import { file, readJson, scratch } from '../../support/files.js';
import { root } from '../../support/processes.js';

vi.mock('electron', () => import('../../support/electron.js'));

let browser: Browser;
let launches = 0;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

/** Notes the theme at the moment that the body appears, before which nothing can be painted. */
const NOTE_FIRST_THEME = `new MutationObserver((_, observer) => {
  if (!document.body) return;
  globalThis.firstTheme = document.documentElement.dataset.theme;
  observer.disconnect();
}).observe(document, { childList: true, subtree: true });`;

/** Builds a copy of the example against the built package, as its user would. */
function buildExample() {
  const folder = scratch();
  const filter = (path: string) => !['node_modules', 'dist'].includes(basename(path));
  cpSync(join(root, 'examples/electron'), folder, { recursive: true, filter });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/varistore'));
  symlinkSync(join(root, 'node_modules/esbuild'), join(folder, 'node_modules/esbuild'));
  execFileSync(process.execPath, ['build.mjs'], { cwd: folder });
  return folder;
}

async function launch(settings?: string) {
  Object.assign(system, { appPath: buildExample(), userData: scratch() });
  const path = file('settings/settings.json', settings, system.userData);
  const pageOf = showWindowsIn(browser, NOTE_FIRST_THEME);
  const main = `../../../examples/electron/src/main.ts?launch=${++launches}`;
  const { manager }: typeof import('../../../examples/electron/src/main.js') = await import(/* @vite-ignore */ main);
  onTestFinished(() => manager.close());
  const reader = await pageOf(join(system.appPath, 'reader.html'));
  await reader.getByRole('button', { name: 'Preferences' }).click();
  const form = await pageOf(join(system.appPath, 'preferences.html'));
  const saved = () => (existsSync(path) ? readJson(path) : undefined);
  return { manager, reader, form, path, saved };
}

const input = (form: Page, label: string) => form.getByLabel(label, { exact: true });
const row = (form: Page, label: string) => form.locator('[part~=row]', { has: input(form, label) });
const originOf = (form: Page, label: string) => row(form, label).locator('[part=source]').textContent();
const refusalOf = (form: Page, label: string) => row(form, label).getByRole('alert').textContent();
const styleOf = (page: Page, selector: string, property: string) =>
  page.locator(selector).evaluate((node, name) => getComputedStyle(node).getPropertyValue(name), property);
const DARK = 'rgb(23, 25, 29)';

describe('the Electron example', () => {
  it('has sandboxed windows, in which a click changes the other window and the file', async () => {
    const { reader, form, saved } = await launch();
    const isolated = { webPreferences: { sandbox: true, contextIsolation: true } };
    expect([...system.windows].map(({ options }) => options)).toMatchObject([isolated, isolated]);
    await input(form, 'Justify').click();
    await input(form, 'Theme').selectOption('dark');
    await expect.poll(() => styleOf(reader, 'article', 'text-align')).toBe('justify');
    await expect.poll(() => styleOf(reader, 'body', 'background-color')).toBe(DARK);
    await expect.poll(saved).toEqual({ Text: { justify: true }, Appearance: { theme: 'dark' } });
    expect([await originOf(form, 'Justify'), nativeTheme.themeSource]).toEqual(['Changed by you', 'dark']);
  });

  it('follows an edit of the file in both windows, and shows markup in a value as text', async () => {
    const { reader, form, path } = await launch('{}');
    const owner = '<img src=x><b>Ada</b>';
    writeFileSync(path, JSON.stringify({ Text: { size: 24 }, Library: { owner } }));
    await expect.poll(() => reader.locator('h1').textContent()).toBe(`Welcome back, ${owner}`);
    await expect.poll(() => input(form, 'Owner').inputValue()).toBe(owner);
    expect(await styleOf(reader, 'article', 'font-size')).toBe('24px');
    expect([await input(form, 'Size').inputValue(), await originOf(form, 'Size')]).toEqual([
      '24',
      'From settings.json',
    ]);
    await input(form, 'Owner').fill(owner.repeat(2));
    await form.keyboard.press('Enter');
    await expect.poll(() => refusalOf(form, 'Owner')).toBe('Must have 1 to 40 characters.');
    for (const page of [reader, form]) expect(await page.locator('img, b').count()).toBe(0);
  });

  it('has its dark theme before the first paint, and is still live after a reload', async () => {
    const { reader, form } = await launch('{ "Appearance": { "theme": "dark" } }');
    for (const page of [reader, form]) expect(await page.evaluate('firstTheme')).toBe('dark');
    await reader.reload();
    expect(await reader.evaluate('firstTheme')).toBe('dark');
    await input(form, 'Typeface').selectOption('monospace');
    await expect.poll(() => styleOf(reader, 'article', 'font-family')).toBe('monospace');
  });

  it('builds its form from the schema, with no field for the secret', async () => {
    const { form } = await launch('{ "Library": { "token": "hunter2" } }');
    const labels = ['Theme', 'Typeface', 'Size', 'Justify', 'Owner', 'Shelves', 'Share statistics', 'Reading timer'];
    expect(await form.locator('[part=title]').allTextContents()).toEqual(labels);
    expect(await input(form, 'Theme').locator('option').allTextContents()).toEqual(['As the system', 'Light', 'Dark']);
    const bounds = await Promise.all(['min', 'max'].map((bound) => input(form, 'Size').getAttribute(bound)));
    expect(bounds).toEqual(['12', '28']);
    expect(await row(form, 'Size').textContent()).toContain('The height of letters');
    const origins = await Promise.all(['Theme', 'Size', 'Share statistics'].map((label) => originOf(form, label)));
    expect(origins).toEqual(['Default', 'From defaults.json', 'Locked by policy.json']);
  });

  it('greys out a field while a policy locks it, even to the value that it has', async () => {
    const { form } = await launch();
    expect(await input(form, 'Share statistics').isDisabled()).toBe(true);
    writeFileSync(join(system.appPath, 'policy.json'), '{ "Text": { "size": 18 } }');
    await expect.poll(() => input(form, 'Size').isDisabled()).toBe(true);
    expect(await input(form, 'Share statistics').isEnabled()).toBe(true);
  });

  it("shows the main process's refusal beside its field, and rolls the field back", async () => {
    const { manager, form } = await launch();
    // The lock comes just ahead of the window's set, which is already on its way.
    ipcMain.prependOnceListener('varistore:message', () => {
      writeFileSync(join(system.appPath, 'policy.json'), '{ "Text": { "justify": false } }');
      manager.reload();
    });
    await input(form, 'Justify').click();
    await expect.poll(() => refusalOf(form, 'Justify')).toBe('Cannot be changed here');
    expect(await input(form, 'Justify').isChecked()).toBe(false);
  });

  it('is usable by keyboard alone: to set, to be refused, and to reset', async () => {
    const { reader, form, saved } = await launch();
    const press = async (...keys: string[]) => {
      for (const key of keys) await form.keyboard.press(key);
    };
    // To the group Text in the list, and from its heading to its second field.
    await press('Tab', 'Tab', 'Enter', 'Tab', 'Tab', 'ArrowRight', 'ArrowRight');
    await expect.poll(saved).toEqual({ Text: { size: 20 } });
    await press('Tab', 'Tab', 'Enter', 'Tab', 'Tab', 'Space');
    await expect.poll(saved).toEqual({ Text: { justify: true } });
    await expect.poll(() => styleOf(reader, 'article', 'font-size')).toBe('18px');
    await press('Tab', 'Tab', 'Backspace', 'Enter');
    expect(await refusalOf(form, 'Owner')).toBe('Must have 1 to 40 characters.');
    await press('Escape');
    expect([await refusalOf(form, 'Owner'), await input(form, 'Owner').inputValue()]).toEqual(['', 'reader']);
  });

  it("shows a plugin's setting while it is loaded, and edits a list", async () => {
    const { reader, form, saved } = await launch();
    await input(form, 'Reading timer').click();
    await input(form, 'Pace').press('End');
    await input(form, 'Add to Shelves').click();
    await form.keyboard.type('Poems\n');
    await input(form, 'Move Shelves 2 up').click();
    await expect.poll(() => reader.locator('#shelves').textContent()).toBe('Poems · To read');
    await expect.poll(() => reader.locator('#timer').textContent()).toContain('seconds to read');
    await input(form, 'Reading timer').click();
    await expect.poll(() => input(form, 'Pace').count()).toBe(0);
    await expect
      .poll(saved)
      .toEqual({ Plugins: { timer: false, Timer: { pace: 400 } }, Library: { shelves: ['Poems', 'To read'] } });
  });

  it('fits the width of its windows in light and dark', async () => {
    const { reader, form } = await launch('{ "Library": { "owner": "Ada" }, "Text": { "justify": true } }');
    await input(form, 'Owner').fill('');
    await form.keyboard.press('Enter');
    for (const [theme, colour] of Object.entries({ light: 'rgb(246, 244, 239)', dark: DARK })) {
      await input(form, 'Theme').selectOption(theme);
      for (const page of [reader, form]) {
        await expect.poll(() => styleOf(page, 'body', 'background-color')).toBe(colour);
        expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(page.viewportSize()?.width);
      }
    }
  });
});
