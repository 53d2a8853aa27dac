import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { ConfigError } from 'varistore';
import Conf, { type Options } from 'varistore/conf';
import { serveWindows, type WindowsOptions } from 'varistore/electron/main';
import { windowConfiguration, windowStore } from 'varistore/electron/renderer';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { preloadBundle } from '../support/bundles.js';
import { BrowserWindow, Frame, fromRenderer, ipcMain, system } from '../support/electron.js';
import { read, readJson, scratch, thrownBy } from '../support/files.js';
import { runPreload } from '../support/sandbox.js';

vi.mock('electron', () => import('../support/electron.js'));

type Items = Record<string, unknown>;
const preload = new Function('require', preloadBundle()) as Parameters<typeof runPreload>[0];
/** The main process's messages that are under way. */
const traffic: (() => void)[] = [];
const settle = () => traffic.splice(0).forEach((arrive) => arrive());

afterEach(() => {
  traffic.length = 0;
  system.windows.clear();
  vi.unstubAllGlobals();
});

function served(items: Items, access: WindowsOptions = { write: [''] }, options: Options<Items> = {}) {
  const store = new Conf({ cwd: scratch(), ...options });
  store.store = items;
  const stop = serveWindows(store, access);
  onTestFinished(() => void (stop(), store._closeWatcher()));
  return { store, stop, onDisk: () => readJson(store.path) };
}

/** Loads a page, and runs its preload. The functions of the renderer then run in that page. */
function load(url = 'file:///app/index.html', window = new BrowserWindow(), parent?: Frame) {
  const scope: { varistore?: { hello(message: unknown): { type: string } | null } } = {};
  const post: Frame['deliver'] = (channel, args) => traffic.push(() => deliver(channel, args));
  const frame = parent ? Object.assign(new Frame(url, post), { parent }) : window.webContents.commit(url, post);
  const transmit = vi.fn((channel: string, args: unknown[]) => fromRenderer(window, frame, channel, args));
  const deliver = runPreload(preload, scope, transmit);
  vi.stubGlobal('varistore', scope.varistore);
  return { window, frame, transmit, gateway: scope.varistore!, sent: vi.spyOn(frame, 'send') };
}

function page(...where: Parameters<typeof load>) {
  load(...where);
  return windowStore();
}

describe("a page's store", () => {
  it('reads with no message, and gives copies', () => {
    served({ a: { list: [1] }, 'x.y': 2 }, {}, { defaults: { theme: 'light' } });
    const { transmit } = load();
    const store = windowStore();
    transmit.mockClear();
    (store.get('a.list') as number[]).push(2);
    expect(['a', 'a.list[0]', 'x\\.y', 'theme'].map((key) => store.get(key))).toEqual([{ list: [1] }, 1, 2, 'light']);
    expect([store.get('none', 5), store.has('none'), store.has('a.list.0')]).toEqual([5, false, true]);
    expect(transmit).not.toHaveBeenCalled();
  });

  it('has a set on the disk, in all its modules and in its callbacks when that returns', () => {
    const { onDisk } = served({});
    const [store, same] = [page(), windowStore()];
    const heard = vi.fn();
    const stop = same.onDidChange('a.at', heard);
    store.set('a.at', new Date(0));
    expect(onDisk()).toEqual({ a: { at: '1970-01-01T00:00:00.000Z' } });
    store.delete('a');
    stop();
    store.set({ 'a.at': 1 });
    settle();
    expect(heard.mock.calls).toEqual([
      ['1970-01-01T00:00:00.000Z', undefined],
      [undefined, '1970-01-01T00:00:00.000Z'],
    ]);
  });

  it('hears main, other windows and the watcher, and is never set back by a late message', async () => {
    const { store } = served({ n: 0 }, undefined, { watch: true });
    const [one, other] = [page(), page()];
    const heard: unknown[] = [];
    one.onDidAnyChange(({ n }) => heard.push(n));
    store.set('n', 1);
    other.set('n', 2);
    settle();
    store.set('n', 3);
    one.set('n', 4);
    settle();
    writeFileSync(store.path, '{ "n": 5 }');
    await expect.poll(() => (settle(), heard)).toEqual([1, 2, 4, 5]);
  });

  it("throws the store's errors, with their kind and message", () => {
    const { store, onDisk } = served({ n: 1, list: [] }, undefined, { schema: { n: { type: 'number' } } });
    const circle: Items = {};
    circle.self = circle;
    const calls = [
      ...[['n', 'text'], [{ ok: 1, n: 'text' }], ['n'], [5, 1], ['f', () => 1], [{ u: undefined }], ['b', 1n]],
      ...[
        ['c', circle],
        ['a[x', 1],
        ['list.name', 1],
        ['__internal__.a', 1],
      ],
    ].map((args) => ['set', args] as const);
    const inPage = page();
    const others = [
      ['get', [5]],
      ['delete', ['__internal__']],
      ['delete', []],
      ['onDidChange', ['n', 5]],
    ] as const;
    for (const [method, args] of [...calls, ...others]) {
      const [expected, found] = [store, inPage].map((each) => thrownBy(() => Reflect.apply(each[method], each, args)));
      expect([found!.name, found!.message]).toEqual([expected!.name, expected!.message]);
      expect(found instanceof TypeError).toBe(expected instanceof TypeError);
    }
    expect(() => inPage.set('long', 'x'.repeat(2 ** 20))).toThrow('at most 1048576 characters');
    expect(onDisk()).toEqual({ n: 1, list: [] });
  });

  it.each([true, false])('does what the store does in random calls, with dots %s', (accessPropertiesByDotNotation) => {
    const options = { accessPropertiesByDotNotation, defaults: { a: { b: 1 } } };
    const { store } = served({}, undefined, options);
    const twin = new Conf<Items>({ cwd: scratch(), ...options });
    const inPage = page();
    const key = fc.constantFrom(
      'a',
      'a.b',
      'a\\.b',
      'a[0]',
      'a.1.c',
      'c',
      '',
      '__proto__',
      '__proto__.x',
      '__internal__',
    );
    const call = fc.tuple(
      fc.constantFrom('get', 'has', 'set', 'delete'),
      key,
      fc.constantFrom(1, null, [1, 2], { b: {} }),
    );
    for (const [method, ...args] of fc.sample(call, { seed: 16, numRuns: 300 })) {
      const [expected, found] = [twin, inPage].map((each) => {
        try {
          return Reflect.apply(each[method], each, args);
        } catch (thrown) {
          return String(thrown);
        }
      });
      expect(found).toEqual(expected);
    }
    expect(read(store.path)).toBe(read(twin.path));
  });

  it('keeps its values while the file is broken, and is not shown its text', () => {
    const { store } = served({ a: 1 }, { read: ['a'], write: ['a'] }, { deserialize: JSON.parse });
    const inPage = page();
    writeFileSync(store.path, 'secret');
    expect(thrownBy(() => store.get('a')).message).toContain('secret');
    const thrown = thrownBy(() => inPage.set('a', 2));
    expect(thrown).toBeInstanceOf(SyntaxError);
    expect([thrown.message.includes('secret'), inPage.get('a'), read(store.path)]).toEqual([false, 1, 'secret']);
  });
});

describe('the main process', () => {
  const items = {
    ui: { theme: 'dark', size: 1, token: 'secret' },
    'ui.theme': 'secret',
    uix: 'secret',
    list: ['secret', 'b', 'secret'],
    text: 'secret',
  };
  const keys = ['ui.theme', 'list[1]', 'list[5]', 'text.inner', 'fresh.inner', 'gaps[2]'];
  const access = { read: [...keys, 'ui.size'], write: keys };

  it('lets a page read all and write nothing by default', () => {
    served({ a: 1 }, {});
    expect(page().get('a')).toBe(1);
    expect(thrownBy(() => page().set('a', 2)).code).toBe('forbidden');
  });

  it('sends only what may be read, and nothing when the rest changes', () => {
    const { store } = served(items, access);
    const { transmit, sent } = load();
    const inPage = windowStore();
    expect([inPage.get('ui'), inPage.get('list')]).toEqual([{ theme: 'dark', size: 1 }, [null, 'b']]);
    expect([inPage.has('ui.token'), inPage.has('list[0]'), inPage.has('text')]).toEqual([false, false, false]);
    expect(thrownBy(() => inPage.get('ui.token', '')).code).toBe('forbidden');
    expect(thrownBy(() => inPage.onDidChange('uix', () => {})).code).toBe('forbidden');
    expect(JSON.stringify([transmit.mock.results, sent.mock.calls])).not.toContain('secret');
    sent.mockClear();
    store.set('ui.token', 'another');
    expect(sent).not.toHaveBeenCalled();
  });

  it('never sends the record of migrations', () => {
    const { onDisk } = served({}, undefined, { projectVersion: '1.0.0', migrations: {} });
    expect([onDisk().__internal__, page().get('__internal__')]).toEqual([expect.anything(), undefined]);
  });

  it('takes a listed key in any spelling', () => {
    const { onDisk } = served(items, access);
    page().set({ 'u\\i.theme': 'light', 'list.1': 'c', 'fresh.inner.deep': 1 });
    page().delete('ui.theme');
    const changed = {
      ui: { size: 1, token: 'secret' },
      list: ['secret', 'c', 'secret'],
      fresh: { inner: { deep: 1 } },
    };
    expect(onDisk()).toEqual({ ...items, ...changed });
  });

  it.each([
    ...['ui', 'ui.size', 'ui.themes', 'ui\\.theme', 'uix', '', 'list', 'list[0]', 'list[5]', 'gaps[2]', 'text.inner']
      .concat('__internal__', '__proto__.a', 'ui.theme.__proto__.a')
      .map((key) => ['set', key] as const),
    ...['ui', 'ui.size', 'list[1]', '__internal__'].map((key) => ['delete', key] as const),
  ])('refuses to %s %j, and changes nothing', (method, key) => {
    const { onDisk } = served(items, access);
    const thrown = thrownBy(() =>
      method === 'set' ? page().set({ 'ui.theme': 'light', [key]: 1 }) : page().delete(key),
    );
    expect(thrown).toBeInstanceOf(ConfigError);
    expect([thrown.code, onDisk()]).toEqual(['forbidden', items]);
  });

  it('lets a page write only as far as it reads', () => {
    served(items, { read: ['ui.theme'], write: ['ui'] });
    page().set('ui.theme', 'light');
    for (const key of ['ui', 'ui.token']) expect(() => page().set(key, 1)).toThrow('read option does not list it');
  });

  it('takes keys whole where the store has no dot notation', () => {
    served(items, { read: ['ui.theme'], write: ['ui.theme'] }, { accessPropertiesByDotNotation: false });
    expect([page().get('ui.theme'), page().has('ui')]).toEqual(['secret', false]);
    expect(thrownBy(() => page().set('ui.theme.x', 1)).code).toBe('forbidden');
  });

  it.each([
    { read: 'a' },
    { write: [1] },
    { writes: [] },
    { read: ['__proto__'] },
    { write: ['__internal__'] },
    { read: ['a'], write: ['b'] },
    { origins: ['*'] },
  ])('refuses the options %j', (options) =>
    expect(thrownBy(() => served({}, options as object)).code).toBe('invalid-use'),
  );

  it('answers a request that makes no sense, and changes nothing', () => {
    const { onDisk } = served({ a: 1 });
    const { gateway } = load();
    const set = { varistore: 1, mirror: 'store', type: 'set', body: '{"a":2}' };
    for (const fault of [
      { varistore: 2 },
      { type: 'clear' },
      { body: '{' },
      { body: 'null' },
      { body: { a: 2 } },
      { type: 'delete' },
    ])
      expect(gateway.hello({ ...set, ...fault })?.type).toBe('error');
    expect(onDisk()).toEqual({ a: 1 });
    expect(gateway.hello(set)?.type).toBe('items');
  });

  it('serves only top frames on file: URLs and the origins, and only while they are there', () => {
    const { store } = served({ a: 1 }, { write: [''], origins: ['app://main'] });
    const { window, frame, sent } = load('app://main/index.html');
    const inPage = windowStore();
    expect(thrownBy(() => page('app://main/inner.html', window, frame)).code).toBe('forbidden');
    expect(thrownBy(() => page('app://other/')).code).toBe('forbidden');
    frame.url = 'app://other/';
    sent.mockClear();
    store.set('a', 2);
    expect(thrownBy(() => inPage.set('a', 3)).code).toBe('forbidden');
    expect([store.get('a'), sent.mock.calls]).toEqual([2, []]);
  });

  it('serves a store and its manager at once, and stops each by itself', async () => {
    const { store, stop } = served({ a: 'one' });
    const stopManager = serveWindows(store.manager, { write: [''] });
    onTestFinished(() => (stopManager(), store.manager.close()));
    for (const source of [store, store.manager]) expect(() => serveWindows(source as Conf)).toThrow('served already');
    const [inPage, mirror] = [page(), windowConfiguration()];
    inPage.set('a', 'two');
    settle();
    expect(mirror.get('a')).toBe('two');
    mirror.set('a', 'three');
    await expect.poll(() => (settle(), inPage.get('a'))).toBe('three');
    stop();
    expect(thrownBy(() => inPage.set('a', 'four')).code).toBe('disconnected');
    expect(windowConfiguration().get('a')).toBe('three');
  });

  it('leaves no page waiting once it has stopped, and can serve another store', () => {
    const { stop } = served({ a: 1 });
    const { transmit } = load();
    const inPage = windowStore();
    stop();
    expect(thrownBy(() => inPage.set('a', 2)).code).toBe('disconnected');
    expect([inPage.get('a'), transmit.mock.results.at(-1)?.value]).toEqual([1, null]);
    served({ b: 1 });
    expect([windowStore().get('b'), inPage.has('a'), ipcMain.listenerCount('varistore:hello')]).toEqual([1, false, 1]);
  });
});
