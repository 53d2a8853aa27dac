// Each test runs on the real electron-store 12 and on ours.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import Real from 'electron-store';
import Conf from 'varistore/conf';
import Ours from 'varistore/electron/store';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { compile, project } from '../support/compile.js';
import { app, BrowserWindow, fromRenderer, ipcMain, shell, system } from '../support/electron.js';
import { file, read, readJson, scratch, thrownBy } from '../support/files.js';

/** The modules that this process has. */
const electron = vi.hoisted(() => ({}) as Record<string, unknown>);
vi.mock('electron', () => ({ default: electron }));

function become(type: string | undefined, modules: object) {
  for (const name of Object.keys(electron)) delete electron[name];
  Object.assign(electron, modules);
  Object.assign(process, { type });
}

/** Each process loads its own copy. */
async function loadIn(name: string, type: string | undefined, modules: object) {
  become(type, modules);
  vi.resetModules();
  const loaded = name === 'ours' ? await import('varistore/electron/store') : await import('electron-store');
  return loaded.default as typeof Ours;
}

const loadInMain = (name: string) => loadIn(name, 'browser', { app, ipcMain, shell });

beforeEach(() => void (system.userData = scratch()));
afterEach(() => {
  ipcMain.removeAllListeners();
  Reflect.deleteProperty(process, 'type');
});

describe.each(['real', 'ours'])('%s', (name) => {
  it.each<[object | undefined | null, string]>([
    [undefined, 'config.json'],
    [null, 'config.json'],
    [{ name: undefined, cwd: undefined }, 'config.json'],
    [{ name: 'sub/other', fileExtension: 'cfg' }, 'sub/other.cfg'],
    [{ name: '' }, '.json'],
    [{ cwd: '' }, 'config.json'],
    [{ cwd: 'a/../b' }, 'b/config.json'],
    [{ configName: 'x', projectName: 'y', projectSuffix: 'z' }, 'config.json'],
  ])('with %j keeps %s in userData', async (options, expected) => {
    const Store = await loadInMain(name);
    const store = new Store(Object.freeze(options) as object);
    store.set('a.b', 1);
    expect(store.path).toBe(join(system.userData, expected));
    expect(read(store.path)).toBe('{\n\t"a": {\n\t\t"b": 1\n\t}\n}');
  });

  it('takes an absolute cwd, and follows a userData that is set later', async () => {
    const Store = await loadInMain(name);
    const cwd = scratch();
    expect(new Store({ cwd }).path).toBe(join(cwd, 'config.json'));
    system.userData = scratch();
    expect(new Store().path).toBe(join(system.userData, 'config.json'));
  });

  it.each([{ name: '../out' }, { cwd: 5 }, { encryptionKey: '' }])('refuses %j', async (options) => {
    const Store = await loadInMain(name);
    expect(thrownBy(() => new Store(options as object)).name).toBe('TypeError');
  });

  it.each([
    [undefined, ['1.0.0'], '1.2.3'],
    ['', ['1.0.0'], '1.2.3'],
    ['2.0.0', ['1.0.0', '2.0.0'], '2.0.0'],
  ])("migrates to projectVersion %j, or else the app's", async (projectVersion, expected, version) => {
    const Store = await loadInMain(name);
    const path = file('config.json', '{}', system.userData);
    const ran: string[] = [];
    const step = (store: Ours) => expect(store).toBeInstanceOf(Store);
    const migrations = { '1.0.0': step, '2.0.0': step };
    new Store({ projectVersion, migrations, beforeEachMigration: (_, { toVersion }) => void ran.push(toVersion) });
    expect([ran, readJson(path).__internal__.migrations.version]).toEqual([expected, version]);
  });

  it('passes the other options on', async () => {
    const Store = await loadInMain(name);
    const options = { defaults: { 'a.b': 1, n: 1 }, accessPropertiesByDotNotation: false, encryptionKey: 'key' };
    const store = new Store({ ...options, schema: { n: { type: 'number', maximum: 5 } } });
    expect({ ...store.store }).toEqual({ 'a.b': 1, n: 1 });
    expect(read(store.path)).not.toContain('a.b');
    expect(() => store.set('n', 6)).toThrow('Config schema violation: `n` must be <= 5');
  });

  it("opens its file in an editor, or rejects with the system's reason", async () => {
    const store = new (await loadInMain(name))();
    await expect(store.openInEditor()).resolves.toBeUndefined();
    expect(shell.openPath).toHaveBeenLastCalledWith(store.path);
    shell.openPath.mockResolvedValueOnce('no program');
    await expect(store.openInEditor()).rejects.toEqual(new Error('no program'));
  });

  const ipcRenderer = { sendSync: (channel: string) => fromRenderer(new BrowserWindow(), null, channel, []) };
  const loadInRenderer = () => loadIn(name, 'renderer', { ipcRenderer, shell });

  it.each<[string, (Store: typeof Ours) => unknown]>([
    ['initRenderer', (Store) => Store.initRenderer()],
    ['a store of its own', (Store) => new Store({ name: 'main' })],
  ])('works in a renderer with Node, once main has %s', async (_, prepare) => {
    const InMain = await loadInMain(name);
    for (let times = 0; times < 3; times++) prepare(InMain);
    expect(ipcMain.eventNames().map((channel) => ipcMain.listenerCount(channel))).toEqual([1]);
    const path = file('sub/config.json', '{}', system.userData);
    const store = new (await loadInRenderer())({ cwd: 'sub', migrations: { '1.2.3': (old) => old.set('ran', true) } });
    expect([store.path, store.get('ran')]).toEqual([path, true]);
  });

  it('names initRenderer in a renderer that has no answer', async () => {
    const Store = await loadInRenderer();
    expect(() => new Store()).toThrow(/initRenderer\(\)/);
    expect(() => Store.initRenderer()).toThrow(/initRenderer\(\).*main process/);
  });

  it('needs an absolute cwd outside Electron', async () => {
    const Store = await loadIn(name, undefined, {});
    for (const options of [{}, { cwd: 'sub' }]) expect(() => new Store(options)).toThrow('absolute `cwd`');
    expect(() => Store.initRenderer()).toThrow('main process');
    const cwd = scratch();
    expect(() => new Store({ cwd, migrations: {} })).toThrow('projectVersion');
    const store = new Store({ cwd, defaults: { a: 1 } });
    expect(existsSync(store.path)).toBe(true);
    await expect(store.openInEditor()).rejects.toThrow(TypeError);
  });
});

it('is a Conf, and shares its file with the real one', () => {
  become(undefined, {});
  const cwd = scratch();
  const [ours, real] = [new Ours({ cwd }), new Real({ cwd })];
  ours.set('a', 1);
  real.set('b', 2);
  expect([ours instanceof Conf, ours.get('b'), real.get('a')]).toEqual([true, 2, 1]);
});

it('compiles the same program as the real one', () => {
  const program = `import Store, { type Options, type Schema } from 'STORE';
    type Settings = { on: boolean; window: { width: number }; recent: string[]; token?: string };
    const schema: Schema<Settings> = { on: { type: 'boolean' }, window: {}, recent: { type: 'array' }, token: {} };
    const options: Options<Settings> = {
      schema, name: 'a', cwd: 'b', projectVersion: '1.0.0', watch: true, cache: true, configFileMode: 0o600,
      defaults: { on: true, window: { width: 1 }, recent: [] },
      migrations: { '1.0.0': (old) => old.set('on', false) },
      beforeEachMigration: (old, { fromVersion }) => void [old.get('on'), fromVersion.length],
    };
    const store = new Store(options);
    export const on: boolean = new Store({ schema }).get('on');
    export const inferred: number = new Store({ defaults: { n: 1 } }).get('n');
    export const width: number = store.get('window.width');
    export const token: string = store.get('token', '');
    export const opened: Promise<void> = store.openInEditor();
    store.appendToArray('recent', 'a');
    store.onDidChange('on', (now) => now satisfies boolean | undefined)();
    export const events: EventTarget = store.events;
    new Store().set('any.key', 1);
    Store.initRenderer();
    export class Own extends Store<Settings> { constructor() { super({ name: 'own' }); } }
    // @ts-expect-error
    new Store({ configName: 'a' });
    // @ts-expect-error
    new Store({ projectName: 'a' });
    // @ts-expect-error
    export const wrong: string = store.get('on');`;
  const inPage = `import { serveWindows } from 'varistore/electron/main';
    import { windowStore } from 'varistore/electron/renderer';
    import Store from 'varistore/electron/store';
    interface Settings { window: { width: number } }
    serveWindows(new Store<Settings>(), { read: ['window'], write: ['window.width'], origins: [] });
    export const width: number = windowStore<Settings>().get('window.width');
    // @ts-expect-error
    windowStore<Settings>().set('window.width', 'wide');
    // @ts-expect-error
    windowStore().clear();`;
  const folder = project('electron-store', '@types');
  const files = ['electron-store', 'varistore/electron/store'].map((name, at) =>
    file(`${at}.ts`, program.replace('STORE', name), folder),
  );
  expect(compile([...files, file('page.ts', inPage, folder)], { lib: ['ES2022', 'DOM'], skipLibCheck: true })).toEqual(
    [],
  );
});
