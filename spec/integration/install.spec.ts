// Installing the package, and running it on each runtime. These tests install from the npm registry.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { file, read, scratch } from '../support/files.js';
import {
  addElectron,
  expectCommand,
  expectMainJob,
  expectStoreJob,
  install,
  type Packed,
  packed,
  PROGRAMS,
  run,
  STORE_PROGRAMS,
} from '../support/packed.js';
import { root } from '../support/processes.js';

let made: Packed;
let project: string;
const at = (...parts: string[]) => join(project, ...parts);
const command = () => at('node_modules/varistore', manifest.bin.varistore);

beforeAll(async () => {
  made = await packed();
  project = install('tarball', made.tarball);
  addElectron(project);
});

function installNode(version: string) {
  const node = join(install(`node${version}`, `node@${version}`), 'node_modules/node/bin/node');
  expect(run(project, node, '--version')).toMatch(new RegExp(`^v${version}\\.`));
  return node;
}

function expectOneCopy(...runtime: [string, ...string[]]) {
  const code = `import { createRequire } from 'node:module'; import { Configuration } from 'varistore';
    import Conf from 'varistore/conf'; import Store from 'varistore/electron/store';
    const load = createRequire(import.meta.url);
    const same = [load('varistore/core').Configuration === Configuration, load('varistore/conf') === Conf, load('varistore/electron/store') === Store];
    console.log(same.join());`;
  expect(run(project, ...runtime, file('one-copy.mjs', code, project))).toBe('true,true,true\n');
}

function expectStores(...runtime: [string, ...string[]]) {
  for (const program of Object.keys(STORE_PROGRAMS)) expectStoreJob(...runtime, at(program));
}

/** More than a pipe holds, to a reader that is late. What the shell prints afterwards must arrive too. */
function expectLongOutput(...program: string[]) {
  const get = [...program, 'get', 'a', '-p', file('a.json', JSON.stringify({ a: 'x'.repeat(2_000_000) }))];
  expect(run(project, 'sh', '-c', '"$@" | (sleep 1; cat)', 'sh', ...get).length).toBe(2_000_001);
  expect(run(project, 'sh', '-c', '"$@"; echo next', 'sh', ...get).slice(2_000_000)).toBe('\nnext\n');
}

describe('the tarball', { timeout: 300_000 }, () => {
  it('holds only what users need', () => {
    expect(made.files.filter((path) => !/^dist\/.*\.(c?js|d\.c?ts)$/.test(path)).sort()).toEqual([
      'LICENSE',
      'README.md',
      'dist/THIRD-PARTY-NOTICES.md',
      'dist/cjs/package.json',
      'package.json',
    ]);
  });

  it('gives the licence of each library that is bundled in it', () => {
    const notices = read(at('node_modules/varistore/dist/THIRD-PARTY-NOTICES.md'));
    for (const name of ['jsonc-parser', 'chokidar', 'readdirp']) expect(notices).toContain(`holds ${name}, under`);
  });

  it('loads ajv only for a schema, and semver only for migrations', () => {
    const code = `const Store = require('varistore/electron/store');
      new Store({ cwd: process.argv[2], ...JSON.parse(process.argv[3]) }).set('a', 1);
      console.log(['ajv', 'semver'].filter((name) => Object.keys(require.cache).some((path) => path.includes('/node_modules/' + name + '/'))).join());`;
    const loadedBy = (options: object) =>
      run(project, process.execPath, file('lazy.cjs', code, project), scratch(), JSON.stringify(options)).trim();
    expect([{}, { schema: {} }, { migrations: {}, projectVersion: '1.0.0' }].map(loadedBy)).toEqual([
      '',
      'ajv',
      'semver',
    ]);
  });

  it('passes publint and arethetypeswrong', () => {
    const tool = (name: string, ...args: string[]) => run(root, join(root, 'node_modules/.bin', name), ...args);
    expect(tool('publint', 'run', made.tarball, '--strict')).toContain('All good');
    expect(tool('attw', made.tarball, '--no-definitely-typed')).toContain('No problems found');
  });

  it.each(['redis@4', 'redis@5', 'redis@6', 'ioredis@5', 'electron@32'])('installs beside %s', (other) => {
    // Resolving is the step that a peer's range can stop.
    const folder = install(other, '--package-lock-only', '--strict-peer-deps', other, made.tarball);
    expect(read(join(folder, 'package-lock.json'))).toContain('node_modules/varistore');
  });

  it.each(['20', '22', '24', '26'])('runs on Node %s, by import, by require and as a command', (major) => {
    const node = installNode(major);
    for (const program of Object.keys(PROGRAMS)) expectMainJob(node, '--no-warnings', at(program));
    expectStores(node, '--no-warnings');
    expectOneCopy(node);
    expectCommand(node, at('node_modules/.bin/varistore'));
    expectLongOutput(node, command());
  });

  it('runs on the Node of Electron 33, which cannot require an ES module', () => {
    const node = installNode('20.18');
    for (const program of Object.keys(PROGRAMS)) expectMainJob(node, at(program));
    expectStores(node);
  });

  it.each([
    ['bun', ['--no-install']],
    ['deno', ['run', '--allow-read', '--allow-write', '--allow-env', '--allow-sys', '--allow-run']],
  ])('runs on %s, by import, by require and as a command', (name, flags) => {
    const runtime = [join(install(name, name), 'node_modules/.bin', name), ...flags] as const;
    for (const program of Object.keys(PROGRAMS)) expectMainJob(...runtime, at(program));
    expectStores(...runtime);
    expectOneCopy(...runtime);
    expectCommand(...runtime, command());
    expectLongOutput(...runtime, command());
  });
});

it('installs from a git URL', { timeout: 300_000 }, () => {
  const folder = install('git', `git+${pathToFileURL(made.repository)}`);
  for (const program of Object.keys(PROGRAMS)) expectMainJob(process.execPath, '--no-warnings', join(folder, program));
  expectCommand(join(folder, 'node_modules/.bin/varistore'));
});
