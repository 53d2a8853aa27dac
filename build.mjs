// Builds dist/: declarations by tsc, and the code bundled into few files, since each module costs start-up time.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const { exports, bin = {} } = require('./package.json');
const built = [...Object.values(exports).flatMap((entry) => entry.default ?? []), ...Object.values(bin)];
const entryPoints = built.map((file) => file.replace('dist/', 'src/').replace(/\.js$/, '.ts'));
const lazyName = (folder) => `${folder}-libraries.cjs`;

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly'], { stdio: 'inherit' });

// Only the declarations that an entry point leads to are shipped.
const reached = new Set(Object.values(exports).flatMap((entry) => (entry.types ? join(entry.types) : [])));
for (const file of reached) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g)) {
    reached.add(join(dirname(file), `${path}.d.ts`));
  }
}
for (const file of readdirSync('dist', { recursive: true }).map((name) => join('dist', name))) {
  if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
}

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
const { metafile } = await build({
  metafile: true,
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
// No chunk has side effects, so an import that names nothing only makes users' bundlers warn.
for (const file of Object.keys(metafile.outputs)) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "\.+\/chunk-\w+\.js";\n/gm, ''));
}

// jsonc-parser is bundled, as its CommonJS build fails in bundlers and its ES module build fails in Node.
await build({
  entryPoints: ['jsonc-parser'],
  outfile: 'dist/jsonc-parser.cjs',
  bundle: true,
  platform: 'node',
  target: 'es2022',
  mainFields: ['module', 'main'],
});
const licence = readFileSync(require.resolve('jsonc-parser/LICENSE.md'), 'utf8');
writeFileSync('dist/THIRD-PARTY-NOTICES.md', `jsonc-parser.cjs is jsonc-parser, under this licence:\n\n${licence}`);
for (const folder of ['formats', 'disk']) {
  const loader = readFileSync(`src/${folder}/libraries.cjs`, 'utf8');
  writeFileSync(`dist/${lazyName(folder)}`, loader.replace("'jsonc-parser'", "'./jsonc-parser.cjs'"));
}
