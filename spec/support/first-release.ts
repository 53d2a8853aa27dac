import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { project } from './compile.js';
import { file } from './files.js';
import { root } from './processes.js';

const COMMIT = '8182a94';
const ENTRIES = ['index', 'profile/redis/index', 'bridge/index'];

/** The exports of the first release, built from the repository's history. */
export function firstRelease() {
  const folder = project('eventemitter3');
  const archive = execFileSync('git', ['archive', COMMIT, 'src'], { cwd: root, maxBuffer: 2 ** 26 });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  const entry = file('entry.ts', ENTRIES.map((name) => `export * from './src/${name}.js';`).join('\n'), folder);
  const outfile = join(folder, 'released.cjs');
  buildSync({ entryPoints: [entry], outfile, bundle: true, platform: 'node', packages: 'external' });
  return createRequire(import.meta.url)(outfile);
}
