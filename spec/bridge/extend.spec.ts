import { Configuration, fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, readJson, thrownBy } from '../support/files.js';
import { heardBy, mirrorOf } from '../support/wires.js';

const schema = { Look: { size: v.integer({ default: 1 }) }, Plugins: {} };
const git = { Plugins: { Git: { depth: v.integer({ default: 1 }), token: v.string({ secret: true }) } } };

describe('a mirror that is extended', () => {
  it.each(['host', 'mirror'])('follows and changes a name in a shared group, if the %s is first', async (first) => {
    const { config } = open({ schema, profiles: [file('a.json', '{"Plugins":{"Git":{"depth":5,"token":"t"}}}')] });
    const { mirror, settle, reported, near } = await mirrorOf(config, schema, { write: ['Plugins'] });
    const early = first === 'mirror' ? mirror.extend(git) : undefined;
    expect(early?.get('Plugins.Git.depth')).toBe(early && 1);
    const host = config.extend(git);
    settle();
    const own = early ?? mirror.extend(git);
    expect(own.get('Plugins.Git')).toEqual({ depth: 5 });
    own.set('Plugins.Git.depth', 6);
    settle();
    expect([host.get('Plugins.Git.depth'), reported]).toEqual([6, []]);
    expect(thrownBy(() => own.get('Plugins.Git.token')).code).toBe('forbidden');
    expect(JSON.stringify(near.sent)).not.toContain('token');
  });

  it('gets a variable of its own schema once the host has it, and its default once that ends', async () => {
    const config = new Configuration(schema);
    const whole = { ...schema, ...git };
    const { mirror, settle, reported } = await mirrorOf(config as never as Configuration<typeof whole>, whole, {
      write: [''],
    });
    const stop = new AbortController();
    config.extend(git, { signal: stop.signal }).set('Plugins.Git.depth', 4);
    settle();
    const heard = heardBy(mirror.find('Plugins.Git.depth'));
    expect(mirror.get('Plugins')).toEqual({ Git: { depth: 4 } });
    stop.abort();
    settle();
    mirror.set('Plugins.Git.depth', 9);
    settle();
    expect([heard, reported.map(({ code }) => code)]).toEqual([[1, 9, 1], ['forbidden']]);
  });

  it('has as JSON what only its host has given a type, where there is no schema', async () => {
    const typed = { tags: v.list(v.string(), { default: ['a'] }), limit: v.nullable(v.number(), { default: null }) };
    const config = new Configuration();
    const host = config.extend(typed);
    const { mirror, settle, reported } = await mirrorOf(config as never, undefined as never);
    const texts = mirror as unknown as Configuration;
    host.set('tags', ['a', 'b']);
    settle();
    expect([texts.get('tags'), texts.get('limit'), reported]).toEqual(['["a","b"]', 'null', []]);
    expect([texts.extend(typed).get('tags'), reported]).toEqual([['a', 'b'], []]);
  });
});

describe("a mirror's set with to", () => {
  async function layered() {
    const [system, user, workspace] = [
      file('system.json'),
      file('user.json'),
      file('work.json', '{"Look":{"size":3}}'),
    ];
    const opened = open({ schema, profiles: [fileProfile(system, { readonly: true }), user, workspace] });
    return { system, user, workspace, ...opened, ...(await mirrorOf(opened.config, schema, { write: ['Look'] })) };
  }

  it('shows in its layer at once, and is saved there by the host', async () => {
    const { user, workspace, manager, mirror, host, settle } = await layered();
    mirror.set('Look.size', 2, { to: user });
    const before = mirror.inspect('Look.size');
    expect(before.layers.map(({ value }) => value)).toEqual([1, 2, 3]);
    mirror.reset('Look.size', { from: workspace });
    expect(mirror.get('Look.size')).toBe(2);
    settle();
    await manager.save();
    settle();
    expect([readJson(user), read(workspace)]).toEqual([{ Look: { size: 2 } }, expect.not.stringContaining('3')]);
    expect(mirror.inspect('Look.size')).toEqual(host.inspect('Look.size'));
  });

  it('shows at once under the members that a higher layer merges in', async () => {
    const merging = { colours: v.record(v.string(), { default: {}, merge: true }) };
    const user = file('user.json', '{"colours":{"old":"grey","both":"red"}}');
    const { config } = open({ schema: merging, profiles: [user, file('work.json', '{"colours":{"both":"green"}}')] });
    const { mirror, settle } = await mirrorOf(config, merging, { write: [''] });
    const colours = mirror.find('colours');
    colours.member('link').set('blue', { to: user });
    colours.member('both').set('pink', { to: user });
    colours.member('old').reset({ from: user });
    const expected = { link: 'blue', both: 'green' };
    expect(colours.value).toEqual(expected);
    const heard = heardBy(colours);
    settle();
    expect([config.get('colours'), heard]).toEqual([expected, []]);
  });

  it('learns nothing of a profile that is mounted at a group which it may not read', async () => {
    const profiles = [file('user.json'), fileProfile(file('vault.json'), { mount: 'Plugins' })];
    const { near } = await mirrorOf(open({ schema, profiles }).config, schema, { read: ['Look'], write: ['Look'] });
    expect(JSON.stringify(near.sent)).not.toMatch(/vault|Plugins/);
  });

  it('throws for a profile that cannot be written, and learns of new profiles', async () => {
    const { system, user, manager, mirror, settle } = await layered();
    expect(() => mirror.set('Look.size', 2, { to: system })).toThrow(`is read-only; it can be written to ${user}`);
    manager.use([system]);
    settle();
    mirror.set('Look.size', 2, { to: system });
    expect(() => mirror.set('Look.size', 2, { to: user })).toThrow('is not among the profiles');
  });
});
