import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bundle } from '../support/bundles.js';

describe('varistore/preferences', () => {
  it('can be imported where there is no DOM', async () => {
    expect(Object.keys(await import('varistore/preferences'))).toEqual([]);
  });

  it('survives a bundler, and adds at most 15 KB, minified and gzipped', () => {
    const code = bundle("import 'varistore/preferences';", { minify: true });
    expect(code).toContain('customElements.define');
    expect(gzipSync(code).length).toBeLessThanOrEqual(15_000);
  });
});
