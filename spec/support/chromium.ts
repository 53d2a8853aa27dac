// Gives the stand-in's windows real pages, in Chromium.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { app, type BrowserWindow, Frame, fromRenderer, ipcMain, system } from './electron.js';
import { read } from './files.js';
import { runPreload } from './sandbox.js';

export function launchChromium() {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error("no chromium on PATH: install Debian's package chromium, or set CHROMIUM");
  const off = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];
  return chromium.launch({ executablePath, args: ['--no-first-run', ...off.map((feature) => `--disable-${feature}`)] });
}

/** A prompt carries each message to the main process: like `sendSync` it can wait for an answer, and it keeps order. */
const startOfPage = (preload: string) => `{
  const transmit = (channel, args) => JSON.parse(prompt(JSON.stringify({ channel, args, url: location.href })));
  transmit('document', []);
  window.open = (url) => void transmit('open', [new URL(url, location.href).href]);
  globalThis.deliver = (${runPreload})((require) => {${preload}}, globalThis, transmit);
}`;

function wire(window: BrowserWindow, page: Page) {
  let frame: Frame | null = null;
  let delivered: Promise<unknown> = Promise.resolve();
  const deliver = (channel: string, args: unknown[]) => {
    const call = `deliver(...${JSON.stringify([channel, args])})`;
    // A message to a page that has gone is lost, as in Electron.
    delivered = delivered.then(() => page.evaluate(call)).catch(() => undefined);
  };
  page.on('dialog', (dialog) => {
    const { channel, args, url } = JSON.parse(dialog.message());
    let answer: unknown;
    if (channel === 'document') {
      if (frame) frame.destroyed = true;
      frame = new Frame(url, deliver);
      window.webContents.emit('did-navigate');
    } else if (channel === 'open') window.webContents.openHandler?.({ url: args[0] });
    else answer = fromRenderer(window, frame, channel, args);
    dialog.accept(JSON.stringify(answer ?? null)).catch(() => undefined);
  });
  page.on('close', () => window.destroy());
}

/** Until the test ends, `loadFile` opens a page. An error in one fails the test. Gives the function that finds one. */
export function showWindowsIn(browser: Browser, script = '') {
  const pages = new Map<string, Page>();
  const errors: string[] = [];
  system.load = async (window, file) => {
    const { width = 800, height = 600, webPreferences } = window.options;
    const page = await browser.newPage({ viewport: { width, height } });
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
    wire(window, page);
    await page.addInitScript(startOfPage(read(webPreferences!.preload!)) + script);
    await page.goto(pathToFileURL(file).href);
    pages.set(file, page);
  };
  onTestFinished(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    app.removeAllListeners();
    ipcMain.removeAllListeners();
    expect(errors).toEqual([]);
  });
  return async (file: string) => {
    await expect.poll(() => pages.has(file)).toBe(true);
    return pages.get(file)!;
  };
}
