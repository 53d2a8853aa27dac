// The packed package in the tools that users' projects have. These tests install from the npm registry.
import { join } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { file, read, scratch } from '../support/files.js';
import {
  addElectron,
  ENTRY_POINTS,
  expectCommand,
  expectMainJob,
  expectStoreJob,
  install,
  MAIN_JOB,
  MAIN_JOB_LINES,
  outcome,
  packed,
  PROGRAMS,
  REQUIRES,
  run,
  STORE_JOB,
  STORE_JOB_TEXT,
  STORE_PROGRAMS,
  STORE_REQUIRES,
} from '../support/packed.js';
import { root } from '../support/processes.js';

const TOOLS = ['jest@30', 'jest-environment-jsdom@30', 'vite@8', 'webpack@5', 'typescript@5.4', 'vue@3'];

let project: string;
const at = (...parts: string[]) => join(project, ...parts);
const runScript = (name: string, code: string, ...args: string[]) =>
  run(project, process.execPath, file(name, code, project), ...args);

beforeAll(async () => {
  project = install('toolchains', '--ignore-scripts', (await packed()).tarball, ...TOOLS);
  addElectron(project);
});

describe('a bundle, with no node_modules beside it,', () => {
  function esbuild(entry: string, options: BuildOptions) {
    const outfile = join(scratch(), options.format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
    buildSync({ entryPoints: [at(entry)], outfile, bundle: true, platform: 'node', logLevel: 'error', ...options });
    return outfile;
  }
  const banner = {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  };

  it.each<[string, BuildOptions]>([
    ['CommonJS', { format: 'cjs' }],
    ['an ES module', { format: 'esm' }],
    ['an ES module with a banner', { format: 'esm', banner }],
  ])('runs when esbuild makes it as %s', (_, options) => {
    for (const program of Object.keys(PROGRAMS)) expectMainJob(process.execPath, esbuild(program, options));
    for (const program of Object.keys(STORE_PROGRAMS)) expectStoreJob(process.execPath, esbuild(program, options));
  });

  it("holds ajv and semver only for a store's entry point", () => {
    const librariesIn = (entry: string) =>
      ['ajv', 'semver'].filter((name) => read(esbuild(entry, { format: 'cjs' })).includes(`node_modules/${name}/`));
    file('main.cjs', "module.exports = [require('varistore'), require('varistore/electron/main')];", project);
    expect(['import.mjs', 'main.cjs', 'stores.mjs'].map(librariesIn)).toEqual([[], [], ['ajv', 'semver']]);
  });

  it.each<BuildOptions>([{ format: 'cjs' }, { format: 'esm', banner }])('holds the command, as $format', (options) => {
    expectCommand(process.execPath, esbuild(join('node_modules/varistore', manifest.bin.varistore), options));
  });

  it('has one copy for import and require, and leaves no global behind', () => {
    const code = `import { Configuration, ProfileManager, textProfile, xml } from 'varistore';
      new ProfileManager({ profiles: [textProfile('<a>1</a>', xml())] });
      console.log(require('varistore/core').Configuration === Configuration, 'require' in globalThis);`;
    file('both.js', code, project);
    expect(run(project, process.execPath, esbuild('both.js', { format: 'esm' }))).toBe('true false\n');
  });

  it.each([
    ['for a server', `ssr: { noExternal: true }, build: { ...common, ssr: 'import.mjs', rolldownOptions: { output } }`],
    [
      "as a library, as for Electron's main process",
      `resolve: { conditions: ['node'], mainFields: ['module', 'main'] },
       build: { ...common, lib: { entry: 'import.mjs', formats: ['es'] }, rolldownOptions: { output, external: isBuiltin } }`,
    ],
  ])('runs when Vite makes it %s', (_, config) => {
    const folder = scratch();
    const code = `import { isBuiltin } from 'node:module'; import { build } from 'vite';
      const common = { outDir: process.argv[2] };
      const output = { entryFileNames: 'bundle.mjs', chunkFileNames: '[name]-[hash].mjs' };
      await build({ logLevel: 'error', ${config} });`;
    runScript('by-vite.mjs', code, folder);
    expectMainJob(process.execPath, join(folder, 'bundle.mjs'));
  });

  it('runs when webpack makes it as an ES module', () => {
    const folder = scratch();
    const code = `require('webpack')({
      mode: 'production', target: 'node20', entry: './import.mjs', optimization: { minimize: false },
      experiments: { outputModule: true }, output: { module: true, path: process.argv[2], filename: 'bundle.mjs' },
    }, (error, stats) => process.stdout.write(String(error ?? stats.toString('errors-warnings'))));`;
    expect(runScript('by-webpack.cjs', code, folder)).toBe('webpack compiled successfully');
    expectMainJob(process.execPath, join(folder, 'bundle.mjs'));
  });
});

it.each(['node', 'jsdom'])('is required by Jest with no configuration, in its %s environment', (environment) => {
  const code = `/** @jest-environment ${environment} */
    ${REQUIRES}
    const fs = require('node:fs');
    const folder = ${JSON.stringify(scratch())};
    ${MAIN_JOB}
    beforeEach(() => {
      for (const level of ['warn', 'error']) jest.spyOn(console, level);
    });
    afterEach(() => expect([...console.warn.mock.calls, ...console.error.mock.calls]).toEqual([]));

    test('the main job', async () => {
      const lines = [];
      await mainJob(folder, (line) => lines.push(line));
      expect(lines).toEqual(${JSON.stringify(MAIN_JOB_LINES)});
    }, 60_000);

    test('the stores', () => {
      ${STORE_REQUIRES}
      ${STORE_JOB}
      expect(storeJob(folder)).toBe(${JSON.stringify(STORE_JOB_TEXT)});
      expect([Conf.default, Store.default]).toEqual([Conf, Store]);
    });

    test("a store, with a program's own mock of Electron", () => {
      jest.resetModules();
      jest.doMock('electron', () => ({ app: { getPath: () => folder, getVersion: () => '1.0.0' }, ipcMain: { on() {} } }));
      expect(new (require('varistore/electron/store'))().path).toBe(folder + '/config.json');
    });

    test('the other entry points', () => {
      for (const name of ['varistore/bridge', 'varistore/redis', 'varistore/electron/renderer']) require(name);
    });

    test('autosave is put off by a further set, and follows fake timers', async () => {
      jest.useFakeTimers();
      const manager = new ProfileManager({ profiles: [folder + '/auto.json'], autosave: 100 });
      const saved = new Promise((resolve) => manager.on('save', resolve));
      manager.configuration.set('a', '1');
      await jest.advanceTimersByTimeAsync(60);
      manager.configuration.set('a', '2');
      await jest.advanceTimersByTimeAsync(60);
      expect(fs.readdirSync(folder).filter((name) => name.includes('auto'))).toEqual([]);
      await jest.advanceTimersByTimeAsync(60);
      await saved;
      expect(JSON.parse(fs.readFileSync(folder + '/auto.json', 'utf8'))).toEqual({ a: '2' });
      await manager.close();
      expect(jest.getTimerCount()).toBe(0);
    }, 60_000);`;
  const test = file(`${environment}.test.js`, code, project);
  const { status, text } = outcome(project, at('node_modules/.bin/jest'), '--cacheDirectory', at('cache'), test);
  expect(text).toMatch(/Tests: +5 passed, 5 total/);
  expect(status).toBe(0);
});

describe.each([
  ['5.4', () => at('node_modules/typescript/bin/tsc'), []],
  ['of this project', () => join(root, 'node_modules/typescript/bin/tsc'), ['--ignoreDeprecations', '6.0']],
])('TypeScript %s', (_, tsc, flags) => {
  const program = `${ENTRY_POINTS.map((name, index) => `import * as entry${index} from '${name}'; export { entry${index} };`).join('\n')}
    import { ProfileManager, v } from 'varistore';
    export const { configuration } = new ProfileManager({ schema: { port: v.integer({ default: 1 }) }, profiles: [] });
    export const port: number = configuration.get('port');
    // @ts-expect-error
    configuration.set('port', 'text');
    import Store, { type Options, type Schema } from 'varistore/electron/store';
    const options: Options<{ n: number }> = { schema: { n: { type: 'number' } } satisfies Schema<{ n: number }> };
    export const store: Store<{ n: number }> = new Store(options);
    export const n: number = store.get('n');`;
  const required = `import Conf = require('varistore/conf');
    import Store = require('varistore/electron/store');
    const options: Store.Options<{ n: number }> = { name: 'a', migrations: { '1.0.0': (old: Store<{ n: number }>) => old.clear() } };
    export const stores: Conf<{ n: number }>[] = [new Store(options), new Store.default(options), new Conf.default({ defaults: { n: 1 } })];
    Store.initRenderer();
    // @ts-expect-error
    export const text: string = new Store(options).get('n');`;
  const mixed = `import { serve } from 'varistore/bridge';
    import { configuration } from './typed.cjs';
    export const share = (port: Parameters<typeof serve>[1]) => serve(configuration, port, { write: ['port'] });`;

  it.each([
    ['node10', 'commonjs', ['typed.ts', 'required.ts']],
    ['node16', 'node16', ['typed.cts', 'typed.mts', 'mixed.mts', 'required.cts']],
    ['nodenext', 'nodenext', ['typed.cts', 'typed.mts', 'mixed.mts', 'required.cts']],
    ['bundler', 'esnext', ['typed.ts']],
  ])('compiles against it under %s', (resolution, module, names) => {
    const files = names.map((name) => file(name, { mixed, required }[name.split('.')[0]!] ?? program, project));
    const compilerOptions = { strict: true, noEmit: true, target: 'es2022', lib: ['es2022'], types: [] };
    file('tsconfig.json', JSON.stringify({ compilerOptions, files }), project);
    const modules = ['--module', module, '--moduleResolution', resolution];
    expect(outcome(project, process.execPath, tsc(), ...modules, ...flags)).toEqual({ status: 0, text: '' });
  });
});

it("works inside Vue's reactive state", () => {
  const code = `import { reactive, readonly, ref, watch } from 'vue';
    import { Dispatcher, Options, ProfileManager, v } from 'varistore';
    const schema = { App: { port: v.integer({ default: 1 }), tags: v.list(v.string()) } };
    const manager = new ProfileManager({ schema, profiles: [process.argv[2]] });
    const config = manager.configuration;
    const heard = [];
    const state = reactive({
      manager, config, port: config.find('App.port'), app: config.section('App'),
      dispatcher: new Dispatcher({}), options: new Options({ port: 0 }), draft: ['a'],
    });
    watch(state, () => {});
    state.dispatcher.map(state.port, (port) => heard.push(port));
    state.config.set('App.port', 2);
    state.port.set(3);
    state.config.set('App.tags', state.draft);
    await state.manager.save();
    console.log(JSON.stringify([
      heard, state.app.value, state.app.live.port, state.options.bind(state.app).get().value.port,
      ref(config).value.get('App.port'), readonly(state).manager.dirty, state.config === config,
    ]));`;
  const printed = runScript('in-vue.mjs', code, file('a.json'));
  expect(JSON.parse(printed)).toEqual([[1, 2, 3], { port: 3, tags: ['a'] }, 3, 3, 3, false, true]);
});
