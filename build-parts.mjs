// Code that many programs never run is built into parts, which load at their first use. The source imports it plainly:
// here each use of such a name becomes `parts.editing.name`, where `editing` is a getter that loads the part.
// A part is CommonJS, since loading must be synchronous. It cannot import from our ES modules, so it exports a function
// that is handed what it needs of them, and every class and cache still exists once.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { build, transform } from 'esbuild';

/** The first pattern that matches a path below src/ names its part. A use at the top of a module loads the part at once. */
const PARTS = Object.entries({
  yaml: /^formats\/yaml\/(?!index)/,
  toml: /^formats\/toml\/(?!index)/,
  ini: /^formats\/(ini|dotenv)\/(?!index)/,
  owners: /^formats\/owners\/(?!table)/,
  xmlEditing: /^formats\/xml\/editing\//,
  xml: /^formats\/xml\/(?!index|syntax)/,
  editing: /^formats\/(planner\/(?!plan\.|spliced-format)|json\/(edit|write)|splice|changed-entries|checked-edit)/,
  // The manager's own steps of a save stay out, so that a part which cannot be loaded fails as any write does.
  saving:
    /^(disk\/writing\/(?!in-place)|profile\/file\/(file-writer|whole-template)|manager\/saving\/(backups|check-backup))/,
  watching: /^(disk\/watch|profile\/file\/file-follower)/,
  sealing: /^profile\/file\/sealed\/(?!sealer)/,
  env: /^profile\/env\/(?!index|folder)/,
});
/** It holds no state, so each part has a copy of its own. */
const TIMERS = 'model/timers.ts';
const NAMED_IMPORT = /^import \{([^}]*)\} from '(\.[^']*)\.js';$/gm;

const partOf = (module) => PARTS.find(([, pattern]) => pattern.test(module))?.[0];
const moduleAt = (file) => relative('src', file).replaceAll(sep, '/');
const sourceOf = (module) => readFileSync(`src/${module}`, 'utf8');

/** The values that an import statement takes from another part, or from the code that always loads. */
function crossingsOf(importer, names, path) {
  const module = posix.join(posix.dirname(importer), `${path}.ts`);
  if (partOf(module) === partOf(importer)) return [];
  const values = names.split(',').filter((name) => !/^\s*(type\s|$)/.test(name));
  return values.map((value) => {
    const [name, local = name] = value.trim().split(' as ');
    return { importer, module, name, local };
  });
}

const crossings = readdirSync('src', { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((module) => module.endsWith('.ts'))
  .sort()
  .flatMap((module) =>
    [...sourceOf(module).matchAll(NAMED_IMPORT)].flatMap(([, names, path]) => crossingsOf(module, names, path)),
  );

/** A name is numbered only where several modules export it. */
function keyOf({ module, name }) {
  const modules = new Set(crossings.filter((other) => other.name === name).map((other) => other.module));
  return `${name}${[...modules].indexOf(module) || ''}`;
}

const distinct = (some) => [...new Map(some.map((crossing) => [keyOf(crossing), crossing])).values()];
const givenBy = (part) => distinct(crossings.filter(({ module }) => partOf(module) === part));
const neededBy = (part) =>
  distinct(crossings.filter(({ importer, module }) => partOf(importer) === part && !partOf(module)));
const handedTo = (part) => ['__parts', ...neededBy(part).map(keyOf)];
const clause = (crossing) => `{ ${crossing.name} as ${keyOf(crossing)} } from './${crossing.module}';`;

/** A plugin that rewrites the imports which cross the border of a part. `border` is the module that they go through. */
function crossBorders(part, border) {
  async function load({ path }) {
    const importer = moduleAt(path);
    if (importer === TIMERS) return undefined;
    if (partOf(importer) !== part)
      throw new Error(`${importer} can be reached only by "import { name }", as build-parts.mjs splits the code there`);
    const define = {};
    const code = sourceOf(importer).replace(NAMED_IMPORT, (statement, names, from) => {
      const found = crossingsOf(importer, names, from);
      if (found.length === 0) return statement;
      const other = partOf(found[0].module);
      if (!other) return `import { ${found.map((one) => `${keyOf(one)} as ${one.local}`).join()} } from 'border';`;
      for (const one of found) define[one.local] = `__parts.${other}.${keyOf(one)}`;
      return '';
    });
    if (Object.keys(define).length === 0) return { contents: code, loader: 'ts' };
    const defined = await transform(code, { loader: 'ts', target: 'es2022', define });
    return { contents: `import { __parts } from 'border';\n${defined.code}` };
  }
  return {
    name: 'parts',
    setup({ onLoad, onResolve }) {
      onResolve({ filter: /^border$/ }, ({ path }) => ({ path, namespace: 'parts', sideEffects: false }));
      onLoad({ filter: /./, namespace: 'parts' }, () => ({ contents: border, resolveDir: 'src' }));
      onLoad({ filter: /\.ts$/ }, load);
    },
  };
}

/** The plugin for the code that always loads. */
export function withoutParts() {
  const names = PARTS.map(([part]) => part);
  const getter = (part) =>
    `get ${part}() { return (loaded.${part} ??= libraries.${part}Part({ ${handedTo(part).join()} })); },`;
  const border = [
    "import libraries from './libraries.cjs';",
    ...distinct(names.flatMap(neededBy)).map((crossing) => `import ${clause(crossing)}`),
    'const loaded = {};',
    `export const __parts = {\n${names.map(getter).join('\n')}\n};`,
  ];
  return crossBorders(undefined, border.join('\n'));
}

/** Writes the parts, and returns the lines that load them, for the loader in dist/. */
export async function buildParts() {
  mkdirSync('dist/parts', { recursive: true });
  const lines = [];
  const reads = [];
  for (const [part] of PARTS) {
    const border = handedTo(part).map((key) => `export const ${key} = __given.${key};`);
    const entry = givenBy(part).map((one) => `import ${clause(one)} part.${keyOf(one)} = ${keyOf(one)};`);
    const loader = {
      name: 'loader',
      setup: ({ onResolve }) =>
        onResolve({ filter: /libraries\.cjs$/ }, () => ({ path: '../libraries.cjs', external: true })),
    };
    const { outputFiles } = await build({
      stdin: { contents: entry.join('\n'), resolveDir: 'src' },
      write: false,
      bundle: true,
      format: 'cjs',
      // Node remembers where the loader is, and need not look for it when the part is first used.
      banner: { js: '"use strict";\nrequire("../libraries.cjs");\nmodule.exports = (__given, part = {}) => {' },
      footer: { js: 'return part;\n};' },
      platform: 'node',
      target: 'es2022',
      inject: [`src/${TIMERS}`],
      plugins: [crossBorders(part, border.join('\n')), loader],
    });
    // With its hash in its name, a process never takes a part of another version that is installed while it runs.
    const { text } = outputFiles[0];
    const file = `parts/${part}-${createHash('sha256').update(text).digest('hex').slice(0, 8)}.cjs`;
    writeFileSync(`dist/${file}`, text);
    lines.push(`exports.${part}Part = (given) => withRequire(() => require('./${file}')(given));`);
    reads.push(`require('./${file}');`);
  }
  const libraries = ['jsoncParser', 'tomlParser', 'yaml', 'iconv'].map((name) => `exports.${name}();`);
  // What cannot be read now fails at its first use, with the cause.
  return [...lines, `if (exports.mayLoseItsCode()) try { ${[...reads, ...libraries].join(' ')} } catch {}`];
}
