import { build } from 'esbuild';

const common = { bundle: true, outdir: 'dist', target: 'es2022' };

await Promise.all([
  build({ ...common, entryPoints: ['src/main.ts'], platform: 'node', format: 'esm', packages: 'external' }),
  // A sandboxed preload must be one CommonJS file.
  build({
    ...common,
    entryPoints: ['src/preload.ts'],
    format: 'cjs',
    external: ['electron'],
    outExtension: { '.js': '.cjs' },
  }),
  // Classic scripts, since a module would be put off until the page may already have been painted.
  build({ ...common, entryPoints: ['src/reader.ts', 'src/preferences.ts'], format: 'iife' }),
]);
