import { readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync, gunzipSync } from 'node:zlib';
import {
  argvProfile,
  type BinaryFormat,
  type Data,
  envProfile,
  fileProfile,
  json,
  type Profile,
  standardProfiles,
  textProfile,
  v,
  xml,
} from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, readJson, scratch, valuesOf } from '../support/files.js';

const schema = {
  App: {
    port: v.integer(),
    pageSize: v.integer(),
    on: v.boolean(),
    tags: v.list(v.string()),
    limits: v.record(v.integer()),
  },
};
const load = (...profiles: (Profile | string)[]) => open({ schema, profiles });

describe('the environment', () => {
  it.each([
    [
      { X_APP__PORT: '80', X_APP__PAGESIZE: '5', APP__ON: '1', HOME: 'h' },
      { 'App.port': 80, 'App.pageSize': 5 },
    ],
    [
      { X_APP__TAGS: '["a","b"]', X_APP__LIMITS: '{"a.b":1}' },
      { 'App.tags': ['a', 'b'], 'App.limits': { 'a.b': 1 } },
    ],
    [
      { X_APP__TAGS__1: 'b', X_APP__TAGS__0: 'a', X_APP__LIMITS__cpu: '1' },
      { 'App.tags': ['a', 'b'], 'App.limits': { cpu: 1 } },
    ],
  ])('reads %j', (env, expected) => {
    const { config, reported } = load(envProfile({ prefix: 'X_', env }));
    expect([valuesOf(config), reported]).toEqual([expected, []]);
  });

  it('lends its letter case to no section and no file where there is no schema', async () => {
    const path = file('a.json', '{"App":{"x":1}}');
    const { manager, config } = open({
      profiles: [path, envProfile({ prefix: '', env: { APP__PORT: '2', LOG__LEVEL: 'a' } })],
    });
    expect(config.section('App').value).toEqual({ x: '1', PORT: '2' });
    config.set('Log.level', 'b');
    await manager.save();
    expect(read(path)).toBe('{"App":{"x":1},"Log":{"level":"b"}}');
  });

  it.each(["['a']", '[1,2', '["a"'])('does not take %s for a list of one text', (APP__TAGS) => {
    expect(load(envProfile({ prefix: '', env: { APP__TAGS } })).reported).toMatchObject([{ code: 'invalid-value' }]);
  });

  it("overrides a file's name where there is no schema", () => {
    const { config } = open({
      profiles: [file('a.xml', '<App><port>1</port></App>'), envProfile({ prefix: 'X_', env: { X_APP__PORT: '2' } })],
    });
    expect(valuesOf(config)).toEqual({ 'App.port': '2' });
  });
});

describe('the command line', () => {
  it.each([
    [
      '--App.port=80 --App.pageSize -5 --App.on file --verbose -x',
      { 'App.port': 80, 'App.pageSize': -5, 'App.on': true },
    ],
    ['--App.on --no-App.on --no-colour -- --App.port=1', { 'App.on': false }],
    ['--App.tags a --App.tags=b --App.limits.cpu 2', { 'App.tags': ['a', 'b'], 'App.limits': { cpu: 2 } }],
  ])('reads %s', (line, expected) => {
    const { config, reported } = load(argvProfile(line.split(' ')));
    expect([valuesOf(config), reported]).toEqual([expected, []]);
  });

  it('reports a missing value and a slip', () => {
    expect(load(argvProfile(['--App.port', '--App.prot=1'])).reported.map(({ message }) => message)).toEqual([
      'argv: --App.port needs a value',
      expect.stringContaining('did you mean App.port?'),
    ]);
  });
});

it('lets nothing of a text, the environment or the command line into a file', async () => {
  const path = file('a.json');
  const { manager, config } = load(
    textProfile('<App><port>1</port></App>', xml()),
    path,
    envProfile({ prefix: '', env: { APP__ON: '1' } }),
    argvProfile(['--App.tags=a']),
  );
  config.set('App.pageSize', 2);
  await manager.save();
  expect([config.get('App.port'), readJson(path)]).toEqual([1, { App: { pageSize: 2 } }]);
});

it.each([
  ['linux', { HOME: '/h' }, ['/etc/xdg', '/h/.config']],
  ['linux', { XDG_CONFIG_HOME: '/c', XDG_CONFIG_DIRS: '/high:relative:/low' }, ['/low', '/high', '/c']],
  ['darwin', { HOME: '/h' }, ['/Library/Application Support', '/h/Library/Application Support']],
  ['win32', { PROGRAMDATA: '/data', APPDATA: '/roaming' }, ['/data', '/roaming']],
])('knows the standard places of %s with %j', (platform, env, folders) => {
  const expected = folders.map((folder, at) => [resolve(folder, 'my/settings.json'), at < folders.length - 1]);
  expect(standardProfiles('my', { platform, env }).map(({ name, readonly }) => [name, readonly ?? false])).toEqual(
    expected,
  );
});

it.each([
  ['\n<App><port>1</port></App>', []],
  ['// c\n{ "App.port": 1 }', []],
  ['; c\n[App]\nport=1', []],
  ['App:\n  port: 1', ['malformed-profile']],
])('tells the format of %j by its content', (text, codes) => {
  const { config, reported } = load(file('settings.conf', text));
  expect([config.get('App.port'), reported.map(({ code }) => code)]).toEqual([codes.length > 0 ? undefined : 1, codes]);
});

it('replaces a broken file in the format that it showed', async () => {
  const path = file('a.settings', '<App><port>');
  const { manager, config } = load(path);
  config.set('App.port', 1);
  await manager.save({ replaceBroken: true });
  expect(read(path)).toContain('<port>1</port>');
});

describe("the user's own", () => {
  it('binary format gets saving, watching and problems', async () => {
    const parse = (bytes: Uint8Array) => JSON.parse(gunzipSync(bytes).toString());
    const format: BinaryFormat = {
      binary: true,
      parse,
      edit: (bytes, changes) =>
        gzipSync(
          JSON.stringify({
            ...(bytes.length > 0 && parse(bytes)),
            ...Object.fromEntries(changes.map(({ name, value }) => [name, value])),
          }),
        ),
    };
    const path = file('a.bin');
    const [writer, reader] = [
      load(fileProfile(path, { format })),
      open({ schema, profiles: [fileProfile(path, { format })], watch: true }),
    ];
    writer.config.update({ 'App.port': 1, 'App.tags': ['a'] });
    await writer.manager.save();
    await expect.poll(() => valuesOf(reader.config)).toEqual({ 'App.port': 1, 'App.tags': ['a'] });
    writeFileSync(path, 'rubbish');
    await expect.poll(() => reader.reported).toMatchObject([{ code: 'malformed-profile', profile: path }]);
  });

  it('format is not believed when its edit loses another entry', async () => {
    const path = file('a.json', '{"App.port":1}');
    const { manager, config } = load(
      fileProfile(path, { format: { parse: json().parse, edit: () => '{"App.on":true}' } }),
    );
    config.set('App.on', true);
    await expect(manager.save()).rejects.toThrow(/would change other entries/);
    expect(read(path)).toBe('{"App.port":1}');
  });

  it('format is not believed when its edit writes another value', async () => {
    const { manager, config } = load(
      fileProfile(file('a.json'), { format: { parse: json().parse, edit: () => '{"App.port":2}' } }),
    );
    config.set('App.port', 1);
    await expect(manager.save()).rejects.toThrow(/would not read back/);
  });

  it('profile is read, written and watched', async () => {
    const held: Record<string, Data> = { 'App.port': 1 };
    const stop = vi.fn();
    let signal = () => {};
    const profile: Profile = {
      name: 'memory',
      read: () => held,
      write: async (changes) => changes.forEach(({ name, value = null }) => (held[name] = value)),
      watch: (changed) => ((signal = changed), stop),
    };
    const { manager, config } = open({ schema, profiles: [profile], watch: true });
    config.set('App.tags', ['a']);
    expect(() => manager.saveSync()).toThrow(/cannot save synchronously/);
    await manager.save();
    held['App.port'] = 2;
    signal();
    expect(valuesOf(config)).toEqual(held);
    await manager.close();
    expect(stop).toHaveBeenCalledTimes(1);
  });
});

describe('a cache', () => {
  function cached(path: string, cache: string, options = {}) {
    const format = { ...xml(), parse: vi.fn(xml().parse) };
    return { ...load(fileProfile(path, { cache, format, ...options })), parses: () => format.parse.mock.calls.length };
  }
  const TEXT = '<App>\n<port>1</port><tags><t>a</t></tags></App>';

  it('spares the parse, and gives the same values, places and edits', async () => {
    const [path, cache] = [file('a.xml', TEXT), join(scratch(), 'new')];
    const [cold, warm] = [cached(path, cache), cached(path, cache)];
    expect([cold.parses(), warm.parses()]).toEqual([1, 0]);
    expect([valuesOf(warm.config), warm.config.inspect('App.port')]).toEqual([
      valuesOf(cold.config),
      cold.config.inspect('App.port'),
    ]);
    warm.config.set('App.port', 2);
    await warm.manager.save();
    expect([read(path), cached(path, cache).config.get('App.port')]).toEqual([TEXT.replace('1', '2'), 2]);
  });

  it('is ignored when it is damaged or cannot be written, and not used with a codec', () => {
    const [path, cache, unused] = [file('a.xml', TEXT), scratch(), scratch()];
    cached(path, cache);
    const copy = join(cache, readdirSync(cache)[0] ?? '');
    writeFileSync(copy, read(copy).replace('"text":"1"', '"text":"7"'));
    const opened = [
      cached(path, cache),
      cached(path, path),
      cached(path, unused, { codec: { encode: Buffer.from, decode: Buffer.from } }),
    ];
    expect(opened.map(({ config, reported }) => [config.get('App.port'), reported])).toEqual(Array(3).fill([1, []]));
    expect(readdirSync(unused)).toEqual([]);
  });

  it('is not needed for a save to skip parsing the bytes that it last saw', async () => {
    const { manager, config, parses } = cached(file('a.xml', TEXT), scratch());
    for (const port of [2, 3]) await (config.set('App.port', port), manager.save());
    expect(parses()).toBe(3);
  });
});

it('takes --no-NAME for an enum or a union only if it has false', () => {
  const schema = {
    sound: v.enum(['SOUND', false]),
    either: v.union([v.string(), v.boolean()]),
    colour: v.enum(['red', 'green']),
  };
  const profiles = [argvProfile(['--no-sound', '--no-either', '--no-colour'])];
  expect(open({ schema, profiles }).config.get('')).toEqual({ sound: false, either: false });
});
