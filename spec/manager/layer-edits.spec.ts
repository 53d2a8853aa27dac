// Sets and resets that name their profile.
import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Configuration, envProfile, fileProfile, type ManagerOptions, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, readJson, thrownBy } from '../support/files.js';

const schema = {
  Editor: { size: v.integer({ default: 12 }), font: v.string({ default: 'mono' }) },
  zoom: v.record(v.number(), { default: {} }),
  colours: v.record(v.string(), { default: { text: 'black' }, merge: true }),
};

function layered(inUser: object = {}, inWorkspace: object = {}, more: Partial<ManagerOptions<typeof schema>> = {}) {
  const user = file('user.json', JSON.stringify(inUser));
  const workspace = file('workspace.json', JSON.stringify(inWorkspace));
  return {
    user,
    workspace,
    ...open({ schema, ...more, profiles: [user, workspace, ...((more.profiles ?? []) as [])] }),
  };
}

describe('a set with to', () => {
  it('shows in its layer, under a higher one, and is saved there alone', async () => {
    const { user, workspace, manager, config } = layered({}, { Editor: { size: 20 } });
    const heard = vi.fn();
    config.find('Editor.size').onChange(heard);
    config.set('Editor', { size: 14, font: 'serif' }, { to: user });
    const layers = () => config.inspect('Editor.size').layers.map(({ source, value }) => [source, value]);
    const expected = [
      ['default', 12],
      [user, 14],
      [workspace, 20],
    ];
    expect([config.get('Editor'), layers(), manager.dirty]).toEqual([{ size: 20, font: 'serif' }, expected, true]);
    await manager.save();
    expect([readJson(user), readJson(workspace)]).toEqual([
      { Editor: { size: 14, font: 'serif' } },
      { Editor: { size: 20 } },
    ]);
    expect([layers(), manager.dirty, heard.mock.calls]).toEqual([expected, false, []]);
    config.reset('Editor.size', { from: workspace });
    expect(heard.mock.calls).toEqual([[14, 20]]);
  });

  it('takes a path, a relative path, a URL or the profile', () => {
    const path = file('user.json');
    const profile = fileProfile(path);
    const { config } = open({ schema, profiles: [profile, file('workspace.json')] });
    for (const [size, to] of [path, relative('.', path), pathToFileURL(path), profile].entries()) {
      config.set('Editor.size', size, { to });
      expect(config.inspect('Editor.size')).toMatchObject({ value: size, source: path });
    }
  });

  it('throws for a profile that cannot take it, and names those that can', () => {
    const [system, policy, user, part] = ['system', 'policy', 'user', 'part'].map((name) => file(`${name}.json`));
    const { config, manager } = open({
      schema,
      profiles: [
        fileProfile(system, { readonly: true }),
        user,
        fileProfile(part, { mount: 'zoom' }),
        fileProfile(policy, { locked: true }),
      ],
    });
    const reasons = [
      [system, 'is read-only'],
      [policy, 'is locked'],
      [part, 'holds only zoom'],
      ['x', 'is not among the profiles'],
    ];
    for (const [to, reason] of reasons) {
      const text = `Editor.size cannot be changed in ${to}, which ${reason}; it can be written to ${user}`;
      expect(thrownBy(() => config.set('Editor.size', 1, { to })).message).toBe(text);
      expect(thrownBy(() => config.reset('Editor', { from: to })).message).toBe(text);
    }
    expect(() => config.set('Editor.size', 1, { to: user, persist: false })).toThrow(/both/);
    expect(() => new Configuration(schema).set('Editor.size', 1, { to: user })).toThrow(/no profile can be written/);
    expect(manager.dirty).toBe(false);
  });

  it('is reverted, rolled back and autosaved', async () => {
    const { user, manager, config } = layered({ Editor: { size: 9 } }, {}, { autosave: 1 });
    config.set('Editor.size', 1, { to: user });
    manager.revert();
    expect(() =>
      config.batch(() => (config.reset('Editor.size', { from: user }), config.set('Editor.font', 1 as never))),
    ).toThrow();
    expect([config.get('Editor.size'), manager.dirty]).toEqual([9, false]);
    config.set('Editor.font', 'serif', { to: user });
    await expect.poll(() => readJson(user)).toEqual({ Editor: { size: 9, font: 'serif' } });
  });

  it('stands once a save was called for it, whatever is set or reverted later', async () => {
    const { user, manager, config } = layered();
    config.set('Editor.size', 1, { to: user });
    const saving = manager.save();
    config.set('Editor.size', 2, { to: user });
    manager.revert();
    expect(config.get('Editor.size')).toBe(1);
    await saving;
    expect([readJson(user), manager.dirty]).toEqual([{ Editor: { size: 1 } }, false]);
  });

  it('keeps its order with the plain sets that go to the same file', async () => {
    const { workspace, manager, config } = layered();
    const zoom = config.find('zoom');
    zoom.member('a').set(1);
    const first = manager.save();
    zoom.member('b').set(2);
    zoom.member('c').set(3, { to: workspace });
    zoom.member('d').set(4);
    await first;
    expect(readJson(workspace)).toEqual({ zoom: { a: 1 } });
    await manager.save();
    const all = { a: 1, b: 2, c: 3, d: 4 };
    expect([readJson(workspace).zoom, zoom.value, manager.dirty]).toEqual([all, all, false]);
  });

  it('gives way to a later outside edit, member by member', async () => {
    const { user, manager, config } = layered({ zoom: { a: 1, b: 1 } });
    config.set('Editor.size', 1, { to: user });
    config.set('zoom', { a: 2, b: 2 }, { to: user });
    writeFileSync(user, '{"Editor":{"size":7},"zoom":{"a":3,"b":1,"c":3}}');
    manager.reload();
    await manager.save();
    expect(readJson(user)).toEqual({ Editor: { size: 7 }, zoom: { a: 3, b: 2, c: 3 } });
  });

  it("copies no higher layer's member into the file", async () => {
    const env = envProfile({ prefix: 'X_', env: { X_colours__env: 'red' } });
    const { user, manager, config } = layered(
      { colours: { old: 'grey' } },
      { zoom: { w: 1 }, colours: { w: 'green' } },
      { profiles: [env] },
    );
    config.find('zoom').member('u').set(2, { to: user });
    config.set('colours', { ...config.get('colours'), link: 'blue' }, { to: user });
    config.find('colours').member('w').set('green', { to: user });
    config.find('colours').member('old').reset({ from: user });
    await manager.save();
    expect(readJson(user)).toEqual({ colours: { link: 'blue', w: 'green' }, zoom: { u: 2 } });
  });

  it('migrates an old lower file before it writes to it, and stamps a new one', async () => {
    const migrations = [({ rename }: { rename: (from: string, to: string) => void }) => rename('size', 'Editor.size')];
    const [old, fresh] = [file('old.json', '{"size":9}'), file('fresh.json')];
    const { manager, config } = open({ schema, profiles: [old, fresh, file('top.json')], migrations });
    expect(read(old)).toBe('{"size":9}');
    for (const to of [old, fresh]) config.set('Editor.font', 'serif', { to });
    await manager.save();
    expect(readJson(old)).toEqual({ Editor: { size: 9, font: 'serif' }, varistoreVersion: 2 });
    expect(readJson(fresh)).toEqual({ Editor: { font: 'serif' }, varistoreVersion: 2 });
  });
});

describe('to and from, mixed up in plain JavaScript', () => {
  it('are refused for a variable, a group and a member, and nothing changes', () => {
    const { user, manager, config } = layered({}, { Editor: { size: 20 }, zoom: { a: 1 } });
    const [from, to] = [{ from: user } as never, { to: user } as never];
    const member = config.find('zoom').member('a');
    const sets = [
      () => config.set('Editor.size', 1, from),
      () => config.set('Editor', { size: 1 }, from),
      () => config.find('Editor.size').set(1, from),
      () => member.set(2, from),
    ];
    const resets = [
      () => config.reset('Editor.size', to),
      () => config.reset('Editor', to),
      () => config.find('Editor.size').reset(to),
      () => member.reset(to),
    ];
    for (const set of sets) expect(set).toThrow('set has no option from; name the profile with to');
    for (const reset of resets) expect(reset).toThrow('reset has no option to; name the profile with from');
    expect(manager.dirty).toBe(false);
  });

  it('may both be given, in options that serve a set and a reset', () => {
    const { user, config } = layered();
    const both = { to: user, from: user };
    config.set('Editor.size', 1, both);
    expect(config.inspect('Editor.size').source).toBe(user);
    config.reset('Editor.size', both);
    expect(config.get('Editor.size')).toBe(12);
  });
});
