import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bundle, preloadBundle } from '../support/bundles.js';

const gzipped = (code: string) => gzipSync(code, { level: 9 }).length;

describe('minified and gzipped, with nothing from node:,', () => {
  it('a preload is at most 2 KB', async ({ annotate }) => {
    const size = gzipped(preloadBundle({ minify: true }));
    await annotate(`${size} bytes`);
    expect(size).toBeLessThanOrEqual(2000);
  });

  it.for([
    ['windowConfiguration', 20_000, 'WindowStore'],
    ['windowStore', 3000, 'onSync'],
  ] as const)('%s, with what it needs, is at most %d bytes', async ([name, limit, foreign], { annotate }) => {
    const code = bundle(`export { ${name} } from 'varistore/electron/renderer';`, { minify: true, format: 'esm' });
    await annotate(`${gzipped(code)} bytes`);
    expect(gzipped(code)).toBeLessThanOrEqual(limit);
    expect(code).not.toContain(foreign);
  });
});

it("the main process's entry holds nothing of conf/", () => {
  const code = bundle("export * from 'varistore/electron/main';", { platform: 'node', external: ['electron'] });
  expect(code).toContain('src/electron/windows/serve-windows.ts');
  expect(code).not.toMatch(/src\/conf\/|node_modules\/(ajv|semver)/);
});

it('the bridge loads where nothing of Node exists', () => {
  const code = bundle("export * from 'varistore/bridge';", { globalName: 'bridge' });
  expect(runInNewContext(`${code}; Object.keys(bridge)`)).toEqual(['connect', 'serve']);
});
