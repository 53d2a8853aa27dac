import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Codec, fileProfile, type FileOptions, standardProfiles, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, readJson, scratch } from '../../support/files.js';
import { root } from '../../support/processes.js';
import { openSealed, sealedIn, testCodec } from '../../support/sealing.js';

const secret = true;
const schema = {
  port: v.integer({ default: 1 }),
  token: v.string({ secret, renamedFrom: ['key'] }),
  pin: v.nullable(v.integer({ secret })),
  hosts: v.list(v.string(), { secret }),
  keys: v.record(v.string(), { secret }),
  merged: v.record(v.string(), { secret, merge: true }),
  login: v.object({ user: v.string(), password: v.string({ secret }) }),
  url: v.custom({ parse: (text) => new URL(text), format: String, secret }),
  any: v.json({ secret }),
};
const VALUES = {
  token: ' hunter "é" # ',
  pin: null,
  hosts: ['hunter a', 'hunter b'],
  keys: { 'hunter.c': '5' },
  merged: { a: 'hunter' },
  login: { user: 'me', password: 'hunter' },
  url: new URL('https://example.com/hunter'),
  any: { hunter: [1, '1', null] },
};
const NAMES = Object.keys(VALUES) as (keyof typeof VALUES)[];
const secretCodec = testCodec();
const failing: Codec = {
  ...secretCodec,
  encode(bytes) {
    throw new Error(Buffer.from(bytes).toString());
  },
};
const profileOf = (path: string, options: FileOptions = {}) =>
  fileProfile(path, { secretCodec, root: path.endsWith('.xml') ? 's' : undefined, ...options });
const start = (path: string, options?: FileOptions) => open({ schema, profiles: [profileOf(path, options)] });
const everything = (path: string) =>
  readdirSync(dirname(path))
    .map((name) => read(join(dirname(path), name)))
    .join();

function store(path: string, values: object, options?: FileOptions) {
  const { manager, config } = start(path, options);
  for (const [name, value] of Object.entries(values)) config.set(name as never, value as never);
  manager.saveSync();
  return path;
}

describe.each(['xml', 'json', 'ini', 'toml', 'env'])('in %s', (extension) => {
  const fresh = () => file(`s.${extension}`);
  const expectValues = (path: string, values: Partial<typeof VALUES> = VALUES) => {
    const { config, reported } = start(path);
    expect(Object.fromEntries(NAMES.map((name) => [name, config.get(name)]))).toEqual(values);
    expect([read(path).includes('hunter'), sealedIn(read(path)).length, reported]).toEqual([false, NAMES.length, []]);
  };

  it('seals each type as one text, which keeps its bytes', () => {
    const path = store(fresh(), { port: 4321, ...VALUES });
    expectValues(path);
    const before = read(path);
    store(path, { port: 4322, ...VALUES });
    expect(read(path)).toBe(before.replace('4321', '4322'));
  });

  it('seals what stands in plain at a save with nothing unsaved', async () => {
    const values = { ...VALUES, pin: 5, any: { hunter: [1, '1'] } };
    const path = store(fresh(), values, { secretCodec: undefined });
    await start(path).manager.save();
    expectValues(path, values as never);
  });

  it('saves a record member by member between two writers', async () => {
    const path = store(fresh(), { keys: { a: '1', b: '2' } });
    const [one, two] = [start(path), start(path)];
    one.config.set('keys', { a: '1', b: '2', c: '3' });
    two.config.set('keys', { b: '2', d: '4' });
    await Promise.all([one.manager.save(), two.manager.save()]);
    expect(start(path).config.get('keys')).toEqual({ b: '2', c: '3', d: '4' });
  });

  it('keeps what it cannot open, and the old file when that is set', () => {
    const path = store(fresh(), VALUES);
    const other = { secretCodec: testCodec(8) };
    const { config, reported } = start(path, other);
    expect(reported).toMatchObject(NAMES.map((name) => ({ name, code: 'invalid-value', line: expect.any(Number) })));
    expect([config.get('token'), JSON.stringify(reported).includes('sealed.v1')]).toEqual([undefined, false]);
    expectValues(store(path, { port: 2 }, other));
    const before = read(path);
    store(path, { keys: { a: 'b' } }, other);
    expect([read(`${path}.broken`), start(path, other).config.get('keys')]).toEqual([before, { a: 'b' }]);
  });

  it('neither hands out nor harms a sealed value with no codec', () => {
    const path = store(fresh(), VALUES);
    const none = { secretCodec: undefined };
    const { config, reported } = start(path, none);
    expect([config.get('token'), reported[0]?.code]).toEqual([undefined, 'encryption-unavailable']);
    expect(() => store(path, { port: 2, token: 'x' }, none)).toThrow(/token cannot be saved: it is sealed/);
    expectValues(path);
  });

  it.each([secretCodec, undefined])('keeps a secret that looks sealed', (secretCodec) => {
    const [token = ''] = sealedIn(read(store(fresh(), { token: 'a' })));
    const path = store(fresh(), { token, hosts: [token] }, { secretCodec });
    const { config } = start(path, { secretCodec });
    expect([config.get('token'), config.get('hosts')]).toEqual([token, [token]]);
    store(path, { hosts: ['a', 'b'] }, { secretCodec });
    expect(start(path, { secretCodec }).config.get('hosts')).toEqual(['a', 'b']);
  });

  it('seals a secret that is a whole file', async () => {
    const path = fresh();
    const whole = (options?: FileOptions) =>
      open({ schema, profiles: [profileOf(path, { mount: 'keys', ...options })] });
    const plain = whole({ secretCodec: undefined });
    plain.config.set('keys', { hunter: 'hunter' });
    await plain.manager.save();
    const { manager, config } = whole();
    await manager.save();
    expect(read(path)).not.toContain('hunter');
    config.set('keys', { hunter: 'hunter', b: 'hunter' });
    await manager.save();
    expect([read(path).includes('hunter'), whole().config.get('keys')]).toEqual([false, config.get('keys')]);
    config.reset('keys');
    await manager.save();
    expect([sealedIn(read(path)), whole().config.get('keys')]).toEqual([[], plain.config.inspect('keys').default]);
  });
});

it.each([
  ['s.ini', '; note\ntoken = hunter1\nkey = hunter2\ntoken = hunter\npin = hunter\n[login]\nuser=a\npassword=hunter\n'],
  ['s.json', '// note\n{"token": "hunter1", "key": "hunter2", "token": "hunter", "login": {"password": "hunter"}}'],
  ['s.xml', '<s><!-- note --><token>hunter</token><token>hunter1</token><hosts>hunter</hosts><hosts>b</hosts></s>'],
  ['s.toml', '# note\nkey = "hunter"\n[keys]\na = "hunter"\n'],
  ['s.env', '# note\ntoken=hunter1\ntoken=hunter\nkeys.a=hunter\n'],
])('leaves no plain copy in %s at a save of another variable', (name, text) => {
  const path = store(file(name, text), { port: 2 });
  expect([read(path).includes('note'), start(path).config.get('token')]).toEqual([true, 'hunter']);
  expect(everything(path)).not.toContain('hunter');
});

it.each([
  ['s.ini', 'token = a\n; note\ntoken = b\nport = 2\n', '; note\ntoken = SEALED\nport = 2\n'],
  ['s.xml', '<s><add key="token" value="a"/><remove key="token"/></s>', '<s><remove key="token"/></s>'],
])('takes only what is overridden out of %s', (name, before, after) => {
  expect(read(store(file(name, before), {})).replace(/sealed\.v1\.[\w-]+/, 'SEALED')).toBe(after);
});

it('keeps undeclared fields and bad items inside a sealed value', () => {
  const servers = v.list(v.object({ host: v.string(), pin: v.integer({ secret }) }), { key: 'host' });
  const items = [
    { host: 'a', pin: 1, more: 'x' },
    { host: 'b', pin: 'bad' },
  ];
  const path = file('s.json', JSON.stringify({ servers: items }));
  for (const pin of [2, 3]) {
    const { manager, config } = open({ schema: { servers }, profiles: [profileOf(path)] });
    config.set('servers', [{ host: 'a', pin }]);
    manager.saveSync();
    expect(sealedIn(read(path)).map(openSealed)).toEqual([[{ ...items[0], pin }, items[1]]]);
  }
});

it('follows what another manager seals', async () => {
  const path = store(file('s.json'), { token: 'a' });
  const { config } = open({ schema, profiles: [profileOf(path)], watch: true });
  store(path, { token: 'b' });
  await expect.poll(() => config.get('token')).toBe('b');
});

it('refuses by name what the codec cannot encode, and writes the rest', () => {
  const path = file('s.json', '{"pin": 5}');
  const { manager, config, reported } = start(path, { secretCodec: failing });
  config.set('token', 'hunter');
  config.set('port', 2);
  expect(() => manager.saveSync()).toThrow(/token cannot be saved: the secretCodec cannot encode it/);
  expect([readJson(path), reported]).toMatchObject([{ pin: 5, port: 2 }, [{ name: 'pin', severity: 'warning' }]]);
  expect(read(path)).not.toContain('token');
});

it('tries again at each reload', () => {
  const path = store(file('s.json'), { token: 'hunter' });
  let codec = testCodec(8);
  const { manager, config } = start(path, { secretCodec: { ...secretCodec, decode: (bytes) => codec.decode(bytes) } });
  codec = secretCodec;
  manager.reload();
  expect([config.get('token'), manager.problems]).toEqual(['hunter', []]);
});

it('writes no plain secret to a backup, a cache or the copy before a migration', async () => {
  const path = file('s.json', '{"old": "hunter", "pass": "hunter2", "keys": {"a": "hunter3"}}');
  const { manager, config } = open({
    schema,
    profiles: [profileOf(path, { cache: dirname(path) })],
    migrations: [({ rename }) => (rename('old', 'token'), rename('pass', 'login.password'), rename('x', 'y'))],
  });
  expect(everything(path)).not.toContain('hunter');
  writeFileSync(path, '{"varistoreVersion": 2, "token": "hunter4"}');
  await manager.backup(`${path}.copy`);
  await manager.restore(`${path}.v1.bak`);
  expect([config.get('token'), config.get('login')?.password]).toEqual(['hunter', 'hunter2']);
  expect(everything(path)).not.toContain('hunter');
  await manager.restore(`${path}.copy`);
  expect(config.get('token')).toBe('hunter4');
});

it("seals a plugin's secret, and leaves it alone while the plugin is away", () => {
  const path = file('s.json');
  const plugin = { Git: { token: v.string({ secret }) } };
  const { manager, config } = start(path);
  const unload = new AbortController();
  config.extend(plugin, { signal: unload.signal }).set('Git.token', 'hunter');
  unload.abort();
  manager.saveSync();
  const sealed = sealedIn(read(path));
  expect([sealed.length, sealedIn(read(store(path, { port: 2 })))]).toEqual([1, sealed]);
  expect(start(path).config.extend(plugin).get('Git.token')).toBe('hunter');
});

it('seals in the layer that a set names, under a codec for the whole file', () => {
  const [low, high] = [file('low.json'), file('high.json')];
  const codec = testCodec(9);
  const { manager, config } = open({ schema, profiles: [profileOf(low, { codec }), high] });
  config.set('token', 'hunter', { to: low });
  manager.saveSync();
  expect(start(low, { codec }).config.get('token')).toBe('hunter');
  expect(start(low, { codec, secretCodec: undefined }).reported).toMatchObject([{ name: 'token' }]);
});

it('is an option of standardProfiles, and must be a codec', () => {
  const env = { XDG_CONFIG_HOME: scratch(), XDG_CONFIG_DIRS: scratch() };
  const { manager, config } = open({
    schema,
    profiles: standardProfiles('a', { env, platform: 'linux', secretCodec }),
  });
  config.set('token', 'hunter');
  manager.saveSync();
  expect(sealedIn(read(join(env.XDG_CONFIG_HOME, 'a/settings.json')))).toHaveLength(1);
  expect(() => fileProfile('s.json', { secretCodec: Promise.resolve(secretCodec) as never })).toThrow(/awaited/);
});

it('opens what an earlier release has sealed', () => {
  const { config, reported } = start(file('s.ini', read(join(root, 'spec/fixtures/sealed.ini'))));
  const values = (['token', 'pin', 'keys', 'hosts'] as const).map((name) => config.get(name));
  expect([values, reported]).toEqual([['hunter é', 5, { a: 'b' }, ['sealed.v1.x']], []]);
});

it('warns where a profile sets a deprecated variable', () => {
  const old = v.integer({ default: 1, deprecated: 'use port' });
  const { config, reported } = open({ schema: { old, unset: old }, profiles: [file('s.ini', '\nold = 2\n')] });
  expect([config.get('old'), reported]).toMatchObject([
    2,
    [{ code: 'deprecated', severity: 'warning', name: 'old', line: 2, message: expect.stringContaining('use port') }],
  ]);
});

it('takes a member that is typed beside a sealed whole, and leaves the version open', () => {
  const path = file('s.json', '{"a": "hunter"}');
  const whole = () => open({ schema, profiles: [profileOf(path, { mount: 'keys' })], migrations: [() => undefined] });
  whole();
  writeFileSync(path, read(path).replace('{', '{"a": "hunter2", "b": "hunter3", '));
  whole().manager.saveSync();
  expect(readJson(path)).toEqual({ varistoreVersion: 2, varistoreSealed: sealedIn(read(path))[0] });
  expect(whole().config.get('keys')).toEqual({ a: 'hunter2', b: 'hunter3' });
  expect(everything(path)).not.toContain('hunter');
});
