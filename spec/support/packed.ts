// The package as users get it. It is packed once for a run, by the first spec file that asks.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, inject } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { file, readJson, scratch } from './files.js';
import { root } from './processes.js';

// Without what `npm run` sets for this project, which would follow npm into the others.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
};
const options = { env, encoding: 'utf8', stdio: 'pipe', timeout: 280_000, maxBuffer: 2 ** 24 } as const;

/** The output of a command that must succeed. */
export const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { ...options, cwd });

/** How a command ended, with its output and errors as one text. */
export function outcome(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { ...options, cwd });
  return { status, text: stdout + stderr };
}

export interface Packed {
  tarball: string;
  files: string[];
  /** A git repository of the sources. */
  repository: string;
}

function pack(folder: string): Packed {
  // From a copy, since packing builds, and other tests are using this checkout's build.
  const repository = join(folder, 'repository');
  const sources = run(root, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  for (const source of sources) cpSync(join(root, source), join(repository, source));
  const git = (...args: string[]) =>
    run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'All');
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'));
  const report = JSON.parse(run(repository, 'npm', 'pack', '--json', '--pack-destination', folder));
  const [{ filename, files }] = Object.values(report) as [{ filename: string; files: { path: string }[] }];
  return { tarball: join(folder, filename), files: files.map(({ path }) => path), repository };
}

export async function packed(): Promise<Packed> {
  const folder = join(inject('runFolder'), 'packed');
  const result = join(folder, 'result.json');
  const isFirst = mkdirSync(folder, { recursive: true }) !== undefined;
  if (isFirst) {
    let made: Packed | { failure: string };
    try {
      made = pack(folder);
    } catch (error) {
      made = { failure: String(error) };
    }
    renameSync(file('partial.json', JSON.stringify(made), folder), result);
  }
  while (!existsSync(result)) await setTimeout(100);
  const made = readJson(result);
  if (made.failure) throw new Error(made.failure);
  return made;
}

/** The name of each entry point. */
export const ENTRY_POINTS = Object.entries(manifest.exports).flatMap(([path, entry]) =>
  typeof entry === 'string' ? [] : `varistore${path.slice(1)}`,
);

/** Saves and watches each format, with every library that is loaded at first need. */
export const MAIN_JOB = `async function mainJob(folder, log) {
  const schema = { App: { port: v.integer({ default: 1 }), name: v.string() } };
  const alive = setTimeout(() => {}, 60_000);
  for (const format of ['xml', 'json', 'ini', 'toml']) {
    const profiles = [fileProfile(folder + '/new/a.' + format, { encoding: 'koi8-r' })];
    const watching = new ProfileManager({ schema, profiles, watch: true });
    const heard = new Promise((resolve) => watching.configuration.find('App.port').onChange(resolve));
    const manager = new ProfileManager({ schema, profiles });
    manager.configuration.update({ 'App.port': 2, 'App.name': 'я' });
    await manager.save();
    log([format, await heard, watching.configuration.get('App.name'), manager.configuration instanceof Configuration].join(' '));
    await watching.close();
  }
  clearTimeout(alive);
}`;
export const MAIN_JOB_LINES = ['xml 2 я true', 'json 2 я true', 'ini 2 я true', 'toml 2 я true'];

export const IMPORTS = `import { fileProfile, ProfileManager, v } from 'varistore'; import { Configuration } from 'varistore/core';`;
export const REQUIRES = `const { fileProfile, ProfileManager, v } = require('varistore'); const { Configuration } = require('varistore/core');`;
export const PROGRAMS = {
  'import.mjs': `${IMPORTS}\n${MAIN_JOB}\nmainJob(process.argv[2], console.log);`,
  'require.cjs': `${REQUIRES}\n${MAIN_JOB}\nmainJob(process.argv[2], console.log);`,
};

/** Uses both classes of stores with a schema and a migration, outside Electron. */
export const STORE_JOB = `function storeJob(cwd) {
  return [Conf, Store].map((Kind, at) => {
    new Kind({ cwd: cwd + '/' + at }).set('old', 1);
    const migrations = { '>=1.0.0': (old) => old.set('n', old.get('old') + 1) };
    const store = new Kind({ cwd: cwd + '/' + at, schema: { n: { type: 'number', maximum: 5 } }, projectVersion: '1.0.0', migrations });
    try {
      store.set('n', 6);
    } catch (error) {
      return [store.get('n'), store instanceof Conf, error.message].join(' ');
    }
  }).join();
}`;
export const STORE_JOB_TEXT = Array(2).fill('2 true Config schema violation: `n` must be <= 5').join();

export const STORE_REQUIRES = `const Conf = require('varistore/conf'); const Store = require('varistore/electron/store');`;
export const STORE_PROGRAMS = Object.fromEntries(
  Object.entries({
    'stores.mjs': `import Conf from 'varistore/conf'; import Store from 'varistore/electron/store';`,
    'stores.cjs': STORE_REQUIRES,
    'stores-default.cjs': STORE_REQUIRES.replaceAll(');', ').default;'),
  }).map(([name, head]) => [name, `${head}\n${STORE_JOB}\nconsole.log(storeJob(process.argv[2]));`]),
);

export function expectStoreJob(...command: [string, ...string[]]) {
  const folder = scratch();
  expect(outcome(folder, ...command, folder)).toEqual({ status: 0, text: `${STORE_JOB_TEXT}\n` });
}

/** Makes a project for the rest of the run, with the programs in it, and gives `npm install` these arguments. */
export function install(name: string, ...what: string[]) {
  const folder = join(inject('runFolder'), name);
  file('package.json', '{}', folder);
  for (const [program, code] of Object.entries({ ...PROGRAMS, ...STORE_PROGRAMS })) file(program, code, folder);
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...what);
  return folder;
}

/** Outside Electron, its package is the path of its binary. The real one would download that. */
export function addElectron(project: string) {
  file('node_modules/electron/index.js', "module.exports = 'path/to/electron';", project);
  file('node_modules/electron/package.json', '{ "name": "electron", "version": "45.0.0" }', project);
}

/** Also fails on a warning, such as that a library could not be loaded and the file is polled. */
export function expectMainJob(...command: [string, ...string[]]) {
  const folder = scratch();
  expect(outcome(folder, ...command, folder)).toEqual({ status: 0, text: `${MAIN_JOB_LINES.join('\n')}\n` });
}

export function expectCommand(...command: [string, ...string[]]) {
  const folder = scratch();
  const path = file('a.xml', '<A><n>1</n></A>', folder);
  run(folder, ...command, 'set', 'A.n', '2', '-p', path);
  expect(run(folder, ...command, 'get', 'A.n', '-p', path)).toBe('2\n');
  expect(run(folder, ...command, '--version')).toBe(`${manifest.version}\n`);
}
