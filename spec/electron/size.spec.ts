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

  it('the renderer entry, with the core that it needs, is at most 15 KB', async ({ annotate }) => {
    const size = gzipped(bundle("export * from 'varistore/electron/renderer';", { minify: true, format: 'esm' }));
    await annotate(`${size} bytes`);
    expect(size).toBeLessThanOrEqual(15_000);
  });
});

it('the bridge loads where nothing of Node exists', () => {
  const code = bundle("export * from 'varistore/bridge';", { globalName: 'bridge' });
  expect(runInNewContext(`${code}; Object.keys(bridge)`)).toEqual(['connect', 'serve']);
});
