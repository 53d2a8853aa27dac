import type { Problem } from 'varistore';
import { serveWindows, type WindowsOptions } from 'varistore/electron/main';
import { windowConfiguration } from 'varistore/electron/renderer';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { preloadBundle } from '../support/bundles.js';
import { app, BrowserWindow, Frame, fromRenderer, ipcMain, runAs, system } from '../support/electron.js';
import { file, open, read, thrownBy } from '../support/files.js';
import { runPreload } from '../support/sandbox.js';
import { heardBy, schema } from '../support/wires.js';

vi.mock('electron', () => import('../support/electron.js'));

const preload = new Function('require', preloadBundle()) as Parameters<typeof runPreload>[0];
/** The messages under way, in either direction. */
const traffic: (() => void)[] = [];

function settle() {
  while (traffic.length > 0) traffic.shift()!();
}

afterEach(() => {
  traffic.length = 0;
  system.windows.clear();
  vi.unstubAllGlobals();
});

function served(options: WindowsOptions<typeof schema> = { write: ['Look'] }, autosave: number | false = 60_000) {
  const path = file('settings.json', '{ "Look": { "theme": "dark" } }');
  const { manager, config } = open({ schema, profiles: [path], autosave });
  const stop = serveWindows(manager, options);
  onTestFinished(stop);
  return { manager, config, path, stop };
}

/** Loads a page, and runs its preload. */
function load(url = 'file:///app/index.html', window = new BrowserWindow(), parent?: Frame) {
  const scope: { varistore?: unknown } = {};
  const post: Frame['deliver'] = (channel, args) => traffic.push(() => deliver(channel, args));
  const frame = parent ? Object.assign(new Frame(url, post), { parent }) : window.webContents.commit(url, post);
  const outgoing: (() => void)[] = [];
  const deliver = runPreload(preload, scope, (channel, args, waits) => {
    const arrive = () => fromRenderer(window, frame, channel, args);
    if (!waits) return void (outgoing.push(arrive), traffic.push(() => outgoing.shift()?.()));
    for (const earlier of outgoing.splice(0)) earlier();
    return arrive();
  });
  const reported: Problem[] = [];
  const connect = () => {
    vi.stubGlobal('varistore', scope.varistore);
    return windowConfiguration(schema, { onProblem: (problem) => reported.push(problem) });
  };
  return { window, frame, connect, reported, sent: vi.spyOn(frame, 'send') };
}

describe('a window', () => {
  it('has its values synchronously, and misses no change made right after', () => {
    const { config } = served();
    const mirror = load().connect();
    expect(mirror.get('Look.theme')).toBe('dark');
    config.set('Look.size', 2);
    settle();
    expect(mirror.get('Look.size')).toBe(2);
    expect(mirror.has('Account.token')).toBe(false);
  });

  it('changes the main process, other windows, and other mirrors in its own page', () => {
    const { config } = served();
    const page = load();
    const [one, ...others] = [page.connect(), page.connect(), load().connect()];
    one!.set('Look.size', 3);
    settle();
    expect([config, ...others].map((side) => side.get('Look.size'))).toEqual([3, 3, 3]);
  });

  it('is told when its preload has not exposed the configuration', () => {
    expect(() => windowConfiguration(schema)).toThrow('has not called exposeConfiguration()');
  });

  it('is served afresh after a reload, and hears each change once', () => {
    const { config } = served();
    const before = load();
    before.connect();
    const after = load(before.frame.url, before.window);
    const heard = heardBy(after.connect().find('Look.size'));
    before.window.webContents.emit('did-navigate');
    config.set('Look.size', 2);
    settle();
    expect(heard).toEqual([2]);
    expect(before.sent).not.toHaveBeenCalled();
    expect(after.window.webContents.listenerCount('destroyed')).toBe(1);
  });

  it.each(['33.0.2', '33.1.0', '46.0.0'])('is served again after each crash, on Electron %s', (version) => {
    runAs(version);
    const { config } = served();
    const { window, frame, connect } = load();
    connect();
    for (const size of [2, 4]) {
      window.webContents.forcefullyCrashRenderer();
      const page = load(undefined, window);
      expect([page.frame === frame, frame.detached]).toEqual([true, true]);
      const mirror = page.connect();
      mirror.set('Look.size', size);
      settle();
      expect(config.get('Look.size')).toBe(size);
      config.set('Look.size', size + 1);
      settle();
      expect(mirror.get('Look.size')).toBe(size + 1);
    }
    window.webContents.forcefullyCrashRenderer();
    expect(thrownBy(load('https://example.com/', window).connect).code).toBe('forbidden');
  });

  it('is let go on Electron 33.0, where only an error tells that its frame is gone', () => {
    runAs('33.0.2');
    served();
    const { window, frame, connect } = load();
    connect();
    frame.destroyed = true;
    window.webContents.emit('did-navigate');
    expect(window.webContents.eventNames()).toEqual([]);
  });

  type Page = ReturnType<typeof load>;
  it.each<[string, (page: Page) => unknown]>([
    ['is destroyed', ({ window }) => window.destroy()],
    ['has crashed', ({ window }) => window.webContents.forcefullyCrashRenderer()],
    ['has loaded a page that does not connect', ({ window }) => (load('file:///app/other.html', window), settle())],
    [
      'has navigated away',
      ({ window, frame }) => ((frame.url = 'https://example.com/'), window.webContents.emit('did-navigate')),
    ],
    ['has navigated away, before any event says so', ({ frame }) => (frame.url = 'https://example.com/')],
    ['has lost its frame', ({ frame }) => (frame.destroyed = true)],
  ])('is sent nothing, and has no listener left, once it %s', (_, happen) => {
    const { config } = served();
    const page = load();
    page.connect();
    happen(page);
    config.set('Look.size', 2);
    expect(page.sent).not.toHaveBeenCalled();
    expect(page.window.webContents.eventNames()).toEqual([]);
  });

  it('that cannot be sent to fails no set, and keeps no other window from hearing it', () => {
    const { config } = served();
    const broken = load();
    broken.connect();
    const mirror = load().connect();
    broken.sent.mockImplementation(() => {
      throw new Error('the frame was disposed of');
    });
    config.set('Look.size', 2);
    settle();
    expect([mirror.get('Look.size'), broken.window.webContents.eventNames()]).toEqual([2, []]);
  });
});

describe('serveWindows', () => {
  const origins = ['app://main', 'http://localhost:5173/'];

  it.each(['file:///app/index.html', 'app://main/index.html', 'http://localhost:5173/#/prefs'])('serves %s', (url) => {
    served({ origins });
    expect(load(url).connect().get('Look.theme')).toBe('dark');
  });

  it.each([
    'app://other/',
    'other://main/',
    'http://localhost:5174/',
    'https://example.com/',
    'about:blank',
    'data:,',
    '',
  ])('refuses the page at "%s"', (url) => {
    served({ origins });
    expect(thrownBy(load(url).connect)).toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('origins'),
    });
  });

  it('refuses a development server that is not listed, and any inner frame', () => {
    served();
    const outer = load();
    const mirror = outer.connect();
    const inner = load(outer.frame.url, outer.window, outer.frame);
    expect(thrownBy(inner.connect).code).toBe('forbidden');
    expect(thrownBy(load('http://localhost:5173/').connect).code).toBe('forbidden');
    mirror.set('Look.size', 2);
    settle();
    expect(outer.sent).toHaveBeenCalledOnce();
  });

  it.each([{ url: 'https://example.com/' }, { detached: true }, { destroyed: true }])(
    'checks the sender of each edit, and drops one from a frame that is now %j',
    (change) => {
      const { config } = served();
      const page = load();
      page.connect().set('Look.size', 2);
      Object.assign(page.frame, change);
      // A frame is detached when another has taken its place.
      if ('detached' in change) page.window.webContents.commit(page.frame.url, () => undefined);
      settle();
      expect(config.get('Look.size')).toBe(1);
    },
  );

  it('answers even a malformed hello, so that no page is left waiting', () => {
    served();
    const { window, frame } = load();
    const hellos = [undefined, 'hello', { varistore: 1 }];
    expect(hellos.map((hello) => fromRenderer(window, frame, 'varistore:hello', [hello]))).toEqual([null, null, null]);
  });

  it('names what is wrong with its arguments', () => {
    const { manager, config, stop } = served();
    expect(() => serveWindows(manager)).toThrow('served already');
    stop();
    expect(() => serveWindows(config as never)).toThrow('needs a ProfileManager');
    expect(() => serveWindows(manager, { origins: 'app://main' as never })).toThrow('origins must be a list');
    for (const origin of ['*', 'https://*.example.com', 'localhost:5173', 'app://main/index.html']) {
      expect(() => serveWindows(manager, { origins: [origin] })).toThrow(`${origin} is no origin`);
    }
    expect([app.eventNames(), ipcMain.eventNames()]).toEqual([[], []]);
  });

  it('says that an Electron before 33 is too old', () => {
    runAs('32.3.3');
    expect(served).toThrow('serveWindows needs Electron 33 or later, and this is 32.3.3');
  });

  it('tells the windows when it is stopped, and leaves no listener', () => {
    const { stop } = served();
    const { window, connect, reported } = load();
    connect();
    stop();
    settle();
    expect(reported).toMatchObject([{ code: 'disconnected' }]);
    expect([app, ipcMain, window, window.webContents].flatMap((emitter) => emitter.eventNames())).toEqual([]);
  });
});

describe('a pending autosave', () => {
  it.each<[string, (older: BrowserWindow, newer: BrowserWindow) => unknown]>([
    ['on quit', () => app.quit()],
    ['when the session ends, as an older window is told', (older) => older.emit('session-end')],
    ['when the session ends, as a newer window is told', (_, newer) => newer.emit('session-end')],
  ])('lands %s', (_, end) => {
    const older = new BrowserWindow();
    const { config, path } = served();
    const newer = new BrowserWindow();
    config.set('Look.theme', 'light');
    expect(read(path)).toContain('dark');
    end(older, newer);
    expect(read(path)).toBe('{ "Look": { "theme": "light" } }');
  });

  it('is not made up where autosave is off', () => {
    const { config, path } = served({}, false);
    config.set('Look.theme', 'light');
    app.quit();
    expect(read(path)).toContain('dark');
  });

  it('keeps no closed window in memory', () => {
    served();
    const window = new BrowserWindow();
    window.destroy();
    expect(window.eventNames()).toEqual([]);
  });
});
