// Where `extend` meets the profiles and their saves.
import fc from 'fast-check';
import { argvProfile, envProfile, fileProfile, type Problem, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, readJson, valuesOf } from '../support/files.js';
import { mirrorOf } from '../support/wires.js';

const schema = { App: { port: v.integer({ default: 80 }), enabled: v.boolean() }, Plugins: {} };
const messagesOf = (problems: readonly Problem[]) => problems.map(({ message }) => message).sort();

describe('the sets of a plugin that has ended', () => {
  it.each(['plain', 'to'])('keep the members that a lower layer gave (%s)', async (kind) => {
    const user = file('user.json');
    const { config, manager } = open({ schema, profiles: [file('system.json', '{"Z":{"zoom":{"a":1}}}'), user] });
    const stop = new AbortController();
    const reloaded = vi.fn();
    manager.on('reload', reloaded);
    const zoom = config.extend({ Z: { zoom: v.record(v.number()) } }, { signal: stop.signal }).find('Z.zoom');
    zoom.member('b').set(2, { to: kind === 'to' ? user : undefined });
    stop.abort();
    await manager.save();
    expect([readJson(user), reloaded.mock.calls]).toEqual([{ Z: { zoom: { a: 1, b: 2 } } }, []]);
  });

  it.each(['ends again', 'rolls a batch back'])(
    'are saved once if it comes back during the save and %s',
    async (then) => {
      const path = file('a.json');
      const { config, manager } = open({ schema, profiles: [path] });
      const [first, second] = [new AbortController(), new AbortController()];
      config.extend({ x: v.integer() }, { signal: first.signal }).set('x', 1);
      const saving = manager.save();
      first.abort();
      const again = config.extend({ x: v.integer() }, { signal: second.signal });
      if (then === 'ends again') second.abort();
      else expect(() => again.batch(() => (again.set('x', 2), again.set('x', 0.5)))).toThrow();
      await saving;
      expect([readJson(path), manager.dirty]).toEqual([{ x: 1 }, false]);
    },
  );

  it('come back only as values of the new type', () => {
    const { config } = open({ schema, profiles: [file('a.json')] });
    const stop = new AbortController();
    const old = config.extend({ x: v.string(), o: v.object({ a: v.integer() }) }, { signal: stop.signal });
    old.reset('x');
    old.set('x', 'text', { persist: false });
    old.set('o', { a: 1 });
    stop.abort();
    const o = v.object({ a: v.integer(), b: v.integer({ default: 2 }) });
    const again = config.extend({ x: v.integer({ default: 1 }), o });
    expect([again.get('x'), again.get('o')]).toEqual([1, { a: 1, b: 2 }]);
  });
});

describe("a file that holds only plugins' entries", () => {
  it.each([
    ['a.json', '{"Git":{"depth":5}}'],
    ['a.json', '{"Git":{"depth":5,"enabled":true}}'],
    ['a.json', '{"Plugins":{"Git":{"enabled":true}}}'],
    ['a.ini', '[Git]\ndepth=5\n'],
  ])('causes no warning: %s, %j', (name, text) => {
    const { config, reported } = open({ schema, profiles: [file(name, text)] });
    config.extend({ Gist: { depth: v.integer() } });
    expect(reported).toEqual([]);
  });

  it.each(['{"port":1}', '{"Config":{"port":1}}', '{"Config":{"App":{"port":1,"a":1,"b":1}}}'])(
    'is told from one with a wrong root: %j',
    (text) => {
      const { reported } = open({ schema, profiles: [file('a.json', text)] });
      expect(messagesOf(reported)).toEqual([expect.stringContaining('may be wrong')]);
    },
  );

  it("is not restored as a backup where it may be another program's", async () => {
    const { manager } = open({ schema, profiles: [file('a.json', '{"App":{"port":1}}')] });
    await expect(manager.restore(file('b.json', '{"Other":{"x":1}}'))).rejects.toThrow('nothing in the file matches');
  });

  it('gets its warning of a slip once the plugin is there, and loses it after', () => {
    const { config, manager } = open({ schema, profiles: [file('a.json', '{"App":{"port":1},"Git":{"dpeth":5}}')] });
    const stop = new AbortController();
    config.extend({ Git: { depth: v.integer() } }, { signal: stop.signal });
    expect(messagesOf(manager.problems)).toEqual([expect.stringContaining('did you mean Git.depth?')]);
    stop.abort();
    expect(manager.problems).toEqual([]);
  });
});

it('does not drop a text that was set for this run only', () => {
  const { config } = open({ profiles: [file('a.json')] });
  config.set('a', '1', { persist: false });
  expect(() => config.extend({ a: v.integer() })).toThrow('a set that is not saved');
});

it('ends an extension that onProblem aborts at once', () => {
  const stop = new AbortController();
  const { config } = open({ schema, profiles: [file('a.json', '{"App":{"n":"x"}}')], onProblem: () => stop.abort() });
  config.extend({ App: { n: v.integer() } }, { signal: stop.signal });
  expect(config.names()).toEqual(['App.port', 'App.enabled']);
});

it('gives the values and errors of a fresh start, in whatever order plugins come and go', async () => {
  const range = v.group({ low: v.integer({ default: 1 }) }, { check: ({ low }) => (low > 5 ? 'too high' : undefined) });
  const plugins = [
    { Git: { depth: v.integer({ default: 1 }) } },
    { git: { Depth: v.integer({ default: 2 }) } },
    { Bad: { size: v.integer({ default: 0 }), needed: v.string({ required: true }) } },
    { Range: range },
    { Env: { fetchDepth: v.integer(), flag: v.boolean() } },
    { Moved: { 'new.name': v.string({ renamedFrom: 'Old.name' }) } },
    { Own: { zoom: v.record(v.number(), { merge: true, default: { d: 1 } }) } },
  ];
  const stored = { App: { port: 1 }, GIT: { depth: 5 }, Bad: { size: 'x' }, Range: { low: 9 }, Old: { name: 'n' } };
  const [main, own] = [file('a.json', JSON.stringify(stored)), file('own.json', '{"zoom":{"a":2}}')];
  const profiles = () => [
    main,
    fileProfile(own, { mount: 'Own' }),
    envProfile({ prefix: 'X_', env: { X_ENV_FETCH_DEPTH: '3' } }),
    argvProfile(['--Env.flag']),
  ];
  const stateOf = (config) =>
    Object.fromEntries(config.names().map((name: string) => [name, config.has(name) && config.get(name)]));
  const errorsOf = ({ problems }) => messagesOf(problems.filter(({ severity }) => severity === 'error'));
  const property = fc.asyncProperty(fc.array(fc.nat(plugins.length - 1), { minLength: 4 }), async (turns) => {
    const { config, manager } = open({ schema, profiles: profiles() });
    const { mirror, settle } = await mirrorOf(config, Object.assign({}, schema, ...plugins));
    const loaded = new Map<object, AbortController>();
    for (const plugin of turns.map((at) => plugins[at])) {
      loaded.get(plugin)?.abort();
      if (loaded.delete(plugin)) continue;
      loaded.set(plugin, new AbortController());
      config.extend(plugin as never, { signal: loaded.get(plugin)?.signal });
    }
    settle();
    const fresh = open({ schema: Object.assign({}, schema, ...loaded.keys()), profiles: profiles() });
    expect([stateOf(config), errorsOf(manager)]).toEqual([stateOf(fresh.config), errorsOf(fresh.manager)]);
    expect(stateOf(mirror)).toMatchObject(stateOf(config));
  });
  await fc.assert(property, { seed: 18, numRuns: 30 });
});

it('lets a mirror take and drop a secret any number of times', async () => {
  const { mirror } = await mirrorOf(open({ schema, profiles: [] }).config, schema);
  for (let round = 0; round < 20_000; round++) {
    const stop = new AbortController();
    mirror.extend({ token: v.string({ secret: true }) }, { signal: stop.signal });
    stop.abort();
  }
  expect(() => mirror.get('nothing' as never)).toThrow('is not a variable');
  expect(valuesOf(mirror)).toEqual({ 'App.port': 80, 'App.enabled': undefined });
});
