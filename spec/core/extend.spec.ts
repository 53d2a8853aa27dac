import { Configuration, envProfile, v } from 'varistore';
import Conf from 'varistore/conf';
import { describe, expect, it, vi } from 'vitest';
import { file, open, readJson, scratch, thrownBy } from '../support/files.js';

const schema = { App: { port: v.integer({ default: 80 }), tags: v.list(v.string()) }, Plugins: {} };
const git = { Plugins: { Git: { depth: v.integer({ default: 1 }), token: v.string({ secret: true }) } } };

describe('extend', () => {
  it('applies what the profiles already say, as one commit', () => {
    const path = file('a.json', '{"Plugins":{"Git":{"depth":5}}}');
    const env = envProfile({ prefix: '', env: { Plugins__Git__token: 'secret' } });
    const { config, reported } = open({ schema, profiles: [path, env] });
    const plugins = config.section('Plugins');
    const { live } = plugins;
    const heard = vi.fn();
    plugins.onChange(heard);
    const extended = config.extend(git);
    const depth: number = extended.get('Plugins.Git.depth');
    expect([extended === (config as unknown), depth, reported]).toEqual([true, 5, []]);
    expect(heard.mock.calls).toEqual([[{ Git: { depth: 5, token: 'secret' } }, {}]]);
    expect(Object.keys(live)).toEqual(['Git']);
    expect(extended.inspect('Plugins.Git.token').value).toBe('[secret]');
  });

  it('reports the bad values and broken checks of the new variables', () => {
    const { config, reported } = open({ schema, profiles: [file('a.json', '{"App":{"n":"x","R":{"low":9}}}')] });
    const range = v.group(
      { low: v.integer({ default: 1 }) },
      { check: ({ low }) => (low > 5 ? 'too high' : undefined) },
    );
    const extended = config.extend({ App: { n: v.integer({ default: 0 }), R: range } });
    expect([extended.get('App.n'), extended.get('App.R.low')]).toEqual([0, 1]);
    expect(reported.map(({ name }) => name)).toEqual(['App.n', 'App.R']);
    expect(() => extended.set('App.R.low', 6)).toThrow(/too high/);
  });

  it.each([
    [{ App: { port: v.string() } }, 'the name App.port is taken'],
    [{ App: v.json() }, 'a group has that name'],
    [{ App: { port: { x: v.string() } } }, 'a variable has that name'],
    [{ 'App.tags.first': v.string() }, 'inside the value of App.tags'],
    [{ x: v.string({ renamedFrom: 'App.port' }) }, 'the name App.port is taken'],
    [{ App: v.group({ x: v.string() }, { check: () => undefined }) }, 'cannot be given a check'],
    [{ x: 5 }, 'must be a type or a group'],
  ])('adds nothing if a name is taken (%#)', (added, reason) => {
    const config = new Configuration(schema);
    const error = thrownBy(() => config.extend({ free: v.string(), ...added } as never));
    expect([error.code, error.message, config.names()]).toEqual([
      'invalid-schema',
      expect.stringContaining(reason),
      ['App.port', 'App.tags'],
    ]);
  });

  it('takes the variables and their handlers away, and still saves their sets', async () => {
    const path = file('a.json', '{"Git":{"kept":1}}');
    const { config, manager } = open({ schema, profiles: [path] });
    const stop = new AbortController();
    const own = config.extend({ Git: { depth: v.integer(), kept: v.integer() } }, { signal: stop.signal });
    const depth = own.find('Git.depth');
    depth.set(3);
    expect(own.get('Git.depth')).toBe(3);
    const heard = vi.fn();
    depth.onChange(heard);
    stop.abort();
    expect([config.names(), config.get(''), manager.problems]).toEqual([
      ['App.port', 'App.tags'],
      { App: { port: 80 }, Plugins: {} },
      [],
    ]);
    for (const use of [() => own.get('Git.depth'), () => depth.set(4), () => depth.reset(), () => own.section('Git')])
      expect(thrownBy(use).code).toBe('unknown-variable');
    await manager.save();
    expect([readJson(path), manager.dirty, heard.mock.calls]).toEqual([{ Git: { kept: 1, depth: 3 } }, false, []]);
  });

  it.each(['before', 'during', 'after'])('shows a plugin that comes again %s a save what it had set', async (when) => {
    const path = file('a.json');
    const { config, manager } = open({ schema, profiles: [path] });
    const stop = new AbortController();
    config.extend(git, { signal: stop.signal }).set('Plugins.Git.depth', 3);
    const saving = when === 'before' ? undefined : manager.save();
    stop.abort();
    if (when === 'after') await saving;
    const again = config.extend(git);
    expect(again.get('Plugins.Git.depth')).toBe(3);
    await (saving ?? manager.save());
    expect([readJson(path).Plugins.Git, again.get('Plugins.Git.depth'), manager.dirty]).toEqual([
      { depth: 3 },
      3,
      false,
    ]);
  });

  it('keeps a group for as long as any plugin declares it', () => {
    const config = new Configuration(schema);
    const stop = new AbortController();
    config.extend({ Tools: { a: v.integer({ default: 1 }) } }, { signal: stop.signal });
    const second = config.extend({ Tools: { b: v.integer({ default: 2 }) } });
    stop.abort();
    expect(second.get('Tools')).toEqual({ b: 2 });
  });

  it("restores a backup that holds only a plugin's entries, and checks them", async () => {
    const { config, manager } = open({ schema, profiles: [file('a.json')] });
    const own = config.extend({ Git: { depth: v.integer() } });
    await expect(manager.restore(file('bad.json', '{"Git":{"depth":"x"}}'))).rejects.toThrow(/Git.depth/);
    await manager.restore(file('good.json', '{"Git":{"depth":2}}'));
    expect(own.get('Git.depth')).toBe(2);
  });

  it("types a store's settings one at a time", async () => {
    const store = new Conf({ cwd: scratch(), defaults: { window: { width: 800 }, recent: ['a'], theme: 'dark' } });
    const { configuration } = store.manager;
    const typed = configuration.extend(v.from({ window: { width: 0 }, recent: [''] }));
    expect([typed.get('window'), typed.get('recent'), configuration.get('theme')]).toEqual([
      { width: 800 },
      ['a'],
      'dark',
    ]);
    store.set('window.width', 900);
    typed.set('recent', ['a', 'b']);
    await store.manager.save();
    expect([typed.get('window.width'), store.get('recent')]).toEqual([900, ['a', 'b']]);
    expect(configuration.names().sort()).toEqual(['recent', 'theme', 'window.width']);
  });
});
