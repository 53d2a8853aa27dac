// The recipe of docs/electron.md, taken from the page itself. It installs from the npm registry.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { v } from 'varistore';
import { serveWindows } from 'varistore/electron/main';
import { expect, it, onTestFinished, vi } from 'vitest';
import { BrowserWindow, fromRenderer } from '../../support/electron.js';
import { file, open, read, scratch } from '../../support/files.js';
import { packed, run } from '../../support/packed.js';
import { root } from '../../support/processes.js';
import { runPreload } from '../../support/sandbox.js';

vi.mock('electron', () => import('../../support/electron.js'));

const APP = {
  'package.json': '{ "type": "module", "main": "out/main/index.js" }',
  'src/main/index.js': `
    import { ProfileManager } from 'varistore';
    import { appProfiles, serveWindows } from 'varistore/electron/main';
    serveWindows(new ProfileManager({ profiles: appProfiles() }));`,
  'src/preload/index.js': `import { exposeConfiguration } from 'varistore/electron/preload'; exposeConfiguration();`,
  'src/renderer/index.html': '<script type="module" src="./page.js"></script>',
  'src/renderer/page.js': `
    import { v } from 'varistore/core';
    import { windowConfiguration } from 'varistore/electron/renderer';
    const config = windowConfiguration({ size: v.integer({ default: 1 }) });
    config.set('size', config.get('size') + 1);`,
};

it('builds with electron-vite, into a preload that a sandbox can run', { timeout: 300_000 }, async () => {
  const app = scratch();
  for (const [name, text] of Object.entries(APP)) file(name, text, app);
  run(app, 'npm', 'install', '--prefer-offline', '--no-audit', (await packed()).tarball, 'electron-vite@6', 'vite@8');
  // The build asks Electron for nothing but its version.
  file('node_modules/electron/package.json', read(join(root, 'node_modules/electron/package.json')), app);
  const recipe = read(join(root, 'docs/electron.md')).split('```mjs\n')[1]!.split('```')[0]!;
  file('electron.vite.config.mjs', recipe, app);
  run(app, process.execPath, 'node_modules/electron-vite/bin/electron-vite.js', 'build');

  const { manager, config } = open({
    schema: { size: v.integer({ default: 1 }) },
    profiles: [file('a.json', '{ "size": 5 }')],
  });
  onTestFinished(serveWindows(manager, { write: ['size'] }));
  const window = new BrowserWindow();
  const frame = window.webContents.commit('file:///index.html', () => undefined);
  const preload = new Function('require', read(join(app, 'out/preload/index.cjs'))) as Parameters<typeof runPreload>[0];
  const page = {};
  runPreload(preload, page, (channel, args) => fromRenderer(window, frame, channel, args));
  const assets = join(app, 'out/renderer/assets');
  const document = { createElement: () => ({ relList: { supports: () => true } }) };
  runInNewContext(read(join(assets, readdirSync(assets)[0]!)), { ...page, document, queueMicrotask });
  expect(config.get('size')).toBe(6);
  expect(read(join(app, 'out/main/index.js'))).toContain('varistore/electron/main');
});
