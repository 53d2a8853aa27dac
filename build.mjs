// Builds dist/: declarations by tsc, and the code bundled into few files, since each module costs start-up time.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const { exports, bin = {}, dependencies } = require('./package.json');
const built = [...Object.values(exports).flatMap((entry) => entry.default ?? []), ...Object.values(bin)];
const entryPoints = built.map((file) => file.replace('dist/', 'src/').replace(/\.js$/, '.ts'));
const lazyName = (folder) => `${folder}-libraries.cjs`;

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly'], { stdio: 'inherit' });

// The modules that load libraries at first need stay CommonJS. Only chunks and index.js, all at the top, import them.
const keepLazy = {
  name: 'keep-lazy',
  setup({ onResolve }) {
    onResolve({ filter: /libraries\.cjs$/ }, ({ path, importer }) => {
      const folder = basename(path.startsWith('..') ? dirname(dirname(importer)) : dirname(importer));
      return { path: `./${lazyName(folder)}`, external: true };
    });
  },
};
await build({
  entryPoints,
  outdir: 'dist',
  outbase: 'src',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
  packages: 'external',
  external: ['node:*'],
  plugins: [keepLazy],
});

// jsonc-parser is bundled, as its CommonJS build fails in bundlers and its ES module build fails in Node.
for (const folder of ['formats', 'disk']) {
  await build({
    entryPoints: [`src/${folder}/libraries.cjs`],
    outfile: `dist/${lazyName(folder)}`,
    bundle: true,
    platform: 'node',
    target: 'es2022',
    mainFields: ['module', 'main'],
    external: Object.keys(dependencies),
  });
}
const licence = readFileSync(require.resolve('jsonc-parser/LICENSE.md'), 'utf8');
writeFileSync(
  'dist/THIRD-PARTY-NOTICES.md',
  `${lazyName('formats')} includes jsonc-parser, under this licence:\n\n${licence}`,
);
