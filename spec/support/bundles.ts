import { fileURLToPath } from 'node:url';
import { type BuildOptions, buildSync } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };
import { root } from './processes.js';

const alias = Object.fromEntries(
  Object.entries(manifest.exports).flatMap(([path, entry]) => {
    if (typeof entry === 'string') return [];
    const source = entry.default.replace('dist/', '../../src/').replace(/js$/, 'ts');
    return [[`varistore${path.slice(1)}`, fileURLToPath(new URL(source, import.meta.url))]];
  }),
);

/** A script for a browser, with the package's source in it. An import from `node:` makes it throw. */
export function bundle(contents: string, options: BuildOptions = {}) {
  const stdin = { contents, resolveDir: root, loader: 'tsx' } as const;
  const built = buildSync({
    stdin,
    alias,
    bundle: true,
    target: 'es2022',
    logLevel: 'silent',
    ...options,
    write: false,
  });
  return built.outputFiles[0]!.text;
}

export function preloadBundle(options?: BuildOptions) {
  const code = "import { exposeConfiguration } from 'varistore/electron/preload'; exposeConfiguration();";
  return bundle(code, { format: 'cjs', external: ['electron'], ...options });
}
