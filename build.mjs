// Builds what the `exports` of package.json name. The code is bundled into few files, since each module costs start-up
// time: as ES modules in dist/, and again as CommonJS in dist/cjs/, for hosts that cannot `require` an ES module.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { build, transformSync } from 'esbuild';
import { buildParts, withoutParts } from './build-parts.mjs';

const require = createRequire(import.meta.url);
const { exports, imports, sideEffects, bin = {} } = require('./package.json');
const entries = Object.values(exports).filter((entry) => typeof entry !== 'string');
const commands = Object.values(bin).map((file) => posix.normalize(file));

/** Libraries that ship as a CommonJS bundle, since they have no build that works everywhere. */
const BUNDLED = [
  // Its CommonJS build fails in bundlers, and its ES module build fails in Node.
  'jsonc-parser',
  // An ES module only. Our own ES modules import the installed one.
  'chokidar',
  // An ES module only, which asks for a later Node than we do.
  'toml-eslint-parser',
];
/** Users' bundlers cannot shake a CommonJS file, so what we do not use of it is left out here. */
const USED = { 'jsonc-parser': '{ printParseErrorCode, visit }' };
const RELATIVE_IMPORT = /(?<=(?:from |import\()['"])\.[^'"]*(?=\.js['"])/g;

const read = (file) => readFileSync(file, 'utf8');
const inCommonJs = (file) => file.replace('dist/', 'dist/cjs/');
/** Each CommonJS module that is imported costs start-up time, so all folders but conf/ share one loader. */
const loaderOf = (folder) => (folder === 'conf' ? 'dist/conf-libraries.cjs' : 'dist/libraries.cjs');

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function importPath(importer, file) {
  const path = posix.relative(posix.dirname(importer), file);
  return path.startsWith('.') ? path : `./${path}`;
}

/** A plugin that leaves the matching imports out of the bundle, under the path that `pathOf` gives. */
function external(filter, pathOf) {
  return {
    name: 'external',
    setup: ({ onResolve }) => onResolve({ filter }, (found) => ({ path: pathOf(found), external: true })),
  };
}

/**
 * A chunk holds what the same entry points reach. Those for Node are made to reach all of the main one, and those for
 * pages all of the core, or the main one would be cut into a chunk for each way in which they differ.
 */
function fewChunks(sources) {
  function alsoReached(source) {
    // The element uses little of the core, and a page's bundle should hold no more.
    if (source === 'src/index.ts' || source === 'src/preferences/index.ts') return [];
    // The manager and the bridge share these, and the core does not use them.
    if (source === 'src/core/index.ts') return ['src/schema/parts/lineage.ts', 'src/model/timers.ts'];
    return [/^src\/(bridge|electron\/(renderer|preload))/.test(source) ? 'src/core/index.ts' : 'src/index.ts'];
  }
  function load({ path }) {
    const source = sources.find((file) => resolve(file) === path);
    if (!source) return undefined;
    const added = alsoReached(source).map((file) => `import '${importPath(source, file)}';`);
    return { contents: [read(path), ...added].join('\n'), loader: 'ts' };
  }
  return { name: 'few chunks', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, load) };
}

/** To import `node:fs` makes Node load its streams and promises too, which to require it does not. */
const fsByRequire = {
  name: 'fs',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^node:fs$/ }, ({ importer }) =>
      importer.startsWith(resolve('src/cli')) ? undefined : { path: 'fs', namespace: 'fs', sideEffects: false },
    );
    onLoad({ filter: /./, namespace: 'fs' }, () => ({
      contents: "import libraries from './libraries.cjs'; export default /* @__PURE__ */ libraries.fs();",
      resolveDir: 'src',
    }));
  },
};

/** One set serves both builds, so that a class is the same type by `import` and by `require`. */
function buildDeclarations() {
  const tsc = [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly', '--outDir', 'dist/cjs'];
  // The element is a project of its own, as only it may know the DOM.
  for (const project of ['src/preferences', '.'])
    execFileSync(process.execPath, [...tsc, '--project', project], { stdio: 'inherit' });

  // Only those that an entry point leads to are shipped.
  const reached = new Set(entries.map((entry) => join(inCommonJs(entry.types))));
  for (const file of reached) {
    for (const [path] of read(file).matchAll(RELATIVE_IMPORT)) reached.add(join(dirname(file), `${path}.d.ts`));
  }
  for (const file of readdirSync('dist', { recursive: true }).map((name) => join('dist', name))) {
    if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }

  for (const entry of entries) {
    const original = inCommonJs(entry.types);
    const redirect = (path) => importPath(entry.types, posix.join(posix.dirname(original), path));
    write(entry.types, read(original).replace(RELATIVE_IMPORT, redirect));
  }
}

/** Returns the files that it wrote. */
async function buildModules() {
  const built = [...entries.map((entry) => entry.default), ...commands.map((file) => `./${file}`)];
  const sources = built.map((file) => file.replace('./dist/', 'src/').replace(/\.js$/, '.ts'));
  // The loaders stay CommonJS. Their paths are from the top until it is known where each importer has landed.
  const keepLazy = external(/libraries\.cjs$/, ({ path, resolveDir }) => {
    return loaderOf(basename(dirname(join(resolveDir, path))));
  });
  const { metafile } = await build({
    metafile: true,
    entryPoints: sources,
    outdir: 'dist',
    outbase: 'src',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    packages: 'external',
    external: ['node:*'],
    inject: ['src/model/timers.ts'],
    logOverride: { 'ignored-bare-import': 'silent' },
    plugins: [keepLazy, fewChunks(sources), fsByRequire, withoutParts()],
  });
  const files = Object.keys(metafile.outputs);
  for (const file of files) {
    // No chunk has side effects, so an import that names nothing only makes users' bundlers warn.
    const code = read(file).replace(/^import "\.+(\/\.\.)*\/chunk-\w+\.js";\n/gm, '');
    const linked = code.replace(/(?<=from ")dist\/[^"]*libraries\.cjs/g, (loader) => importPath(file, loader));
    write(file, linked);
  }
  return files;
}

/** Converts file by file, so that the entry points still share their chunks, and with them their classes. */
function buildCommonJs(modules) {
  for (const module of modules.filter((file) => !commands.includes(file))) {
    const file = inCommonJs(module);
    const options = { format: 'cjs', platform: 'node', target: 'es2022', supported: { 'dynamic-import': false } };
    const { code } = transformSync(read(module), options);
    const redirected = code.replace(/(?<=require\(")[^"]+(?="\))/g, (path) => {
      if (BUNDLED.includes(path)) return importPath(file, `dist/${path}.cjs`);
      return path.endsWith('libraries.cjs') ? importPath(file, posix.join(posix.dirname(module), path)) : path;
    });
    write(file, `"use strict";\n${redirected}`);
  }
  write('dist/cjs/package.json', `${JSON.stringify({ type: 'commonjs', sideEffects })}\n`);
}

/**
 * For the entry points that are a store's class, `require` gives that class, with itself as its `default`. Each has a
 * name among the `imports` of package.json, which picks the build as `exports` does for the others.
 */
function buildClassEntries() {
  for (const name of Object.keys(imports)) {
    const entry = exports[name.replace('#', './')];
    const code = [
      "'use strict';",
      `const { default: Store } = require('${name}');`,
      "module.exports = Object.defineProperty(Store, 'default', { value: Store, configurable: true, writable: true });",
    ];
    write(entry.require.default, `${code.join('\n')}\n`);

    const original = inCommonJs(entry.types);
    const types = [...read(original).matchAll(/(?<=^export type \{)[^}]+/gm)].map(([names]) => names.trim()).join(', ');
    const declarations = [
      `import Base, { ${types} } from '${importPath(entry.require.types, original).replace(/d\.ts$/, 'js')}';`,
      'declare class Store<T extends object = Record<string, unknown>> extends Base<T> {}',
      `declare namespace Store {\n  export { Store as default, ${types} };\n}`,
      'export = Store;',
    ];
    write(entry.require.types, `${declarations.join('\n')}\n`);
  }
}

/** The modules that load libraries and parts at first need, from each folder's `libraries.cjs`. */
async function buildLoaders(partLoaders) {
  const shared = [
    "const { lazy, withRequire } = require('./model/lazy.cjs');",
    "Object.assign(exports, require('./disk/libraries.cjs'), require('./formats/libraries.cjs'));",
    "exports.fs = lazy(() => require('node:fs'));",
    ...partLoaders,
  ];
  const options = {
    bundle: true,
    platform: 'node',
    target: 'es2022',
    packages: 'external',
    plugins: [
      external(new RegExp(`^(${BUNDLED.join('|')})$`), ({ path }) => `./${path}.cjs`),
      external(/^\.\/parts\//, ({ path }) => path),
    ],
  };
  await build({ ...options, stdin: { contents: shared.join('\n'), resolveDir: 'src' }, outfile: loaderOf() });
  await build({ ...options, entryPoints: ['src/conf/libraries.cjs'], outfile: loaderOf('conf') });
}

async function bundleLibraries() {
  const notices = [];
  for (const library of BUNDLED) {
    const outfile = `dist/${library}.cjs`;
    const { metafile } = await build({
      metafile: true,
      stdin: { contents: `export ${USED[library] ?? '*'} from '${library}';`, resolveDir: '.' },
      outfile,
      bundle: true,
      platform: 'node',
      target: 'es2022',
      mainFields: ['module', 'main'],
    });
    // Under Jest, Node's own errors come from another realm, and chokidar would take a missing file for a failure.
    const inAnyRealm = '($& || Object.prototype.toString.call(error) === "[object Error]")';
    write(outfile, read(outfile).replaceAll(/\berror instanceof Error\b/g, inAnyRealm));

    const folders = Object.keys(metafile.inputs).flatMap(
      (file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
    );
    for (const folder of new Set(folders)) {
      const name = folder.split('node_modules/').at(-1);
      const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
      notices.push(`${library}.cjs holds ${name}, under this licence:\n\n${read(join(folder, licence))}`);
    }
  }
  write('dist/THIRD-PARTY-NOTICES.md', notices.join('\n'));
}

rmSync('dist', { recursive: true, force: true });
buildDeclarations();
buildCommonJs(await buildModules());
buildClassEntries();
await buildLoaders(await buildParts());
await bundleLibraries();
