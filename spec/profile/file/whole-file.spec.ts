import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fileProfile, type FileOptions, type Migration, type Profile, v } from 'varistore';
import { file, open, read, readJson } from '../../support/files.js';

type Zoom = Record<string, number>;

function zoomIn(path: string, options: FileOptions = {}, initial?: Zoom, migrations: Migration[] = []) {
  const schema = { App: { zoom: v.record(v.number(), { default: initial, description: 'By -- host' }) } };
  const opened = open({ schema, migrations, profiles: [fileProfile(path, { ...options, mount: 'App.zoom' })] });
  return { ...opened, zoom: opened.config.find('App.zoom') };
}

const FILES = [
  { name: 'z.json', text: '{\n  // mine\n  "a.org": 1,\n  "b": 2\n}\n' },
  { name: 'rooted.json', root: 'z', text: '{"z": {\n  // mine\n  "a.org": 1,\n  "b": 2\n}}\n' },
  { name: 'z.yaml', text: '# mine\na.org: 1\nb: 2\n' },
  { name: 'z.ini', text: '; mine\na.org = 1\nb = 2\n' },
  { name: 'z.xml', root: 'z', text: '<z>\n  <!-- mine -->\n  <a.org>1</a.org>\n  <b>2</b>\n</z>\n' },
];

describe.each(FILES)('a record that is all of $name', ({ name, root, text }) => {
  it('is saved member by member by two writers', async () => {
    const path = file(name, text);
    const [one, two] = [zoomIn(path, { root }), zoomIn(path, { root })];
    expect(one.zoom.value).toEqual({ 'a.org': 1, b: 2 });
    one.zoom.member('c.d.org').set(3);
    one.zoom.member('b').reset();
    two.zoom.member('a.org').set(5);
    await one.manager.save();
    two.manager.saveSync();
    expect(two.zoom.value).toEqual({ 'a.org': 5, 'c.d.org': 3 });
    expect(read(path)).toContain('mine');
    expect([...one.reported, ...two.reported]).toEqual([]);
  });

  it.each([false, true])('starts a new file from the default, with create: %s', async (create) => {
    const path = file(name);
    const { manager, zoom, reported } = zoomIn(path, { root, create }, { 'x.org': 7 }, [() => undefined]);
    if (create) expect(read(path)).toMatch(/host[^]*x\.org\W+(value\W+)?7/);
    expect(manager.configuration.inspect('App.zoom').source).toBe('default');
    zoom.member('y').set(1);
    await manager.save();
    expect(read(path)).toMatch(/varistoreVersion\W+2/);
    expect(zoomIn(path, { root }).zoom.value).toEqual({ 'x.org': 7, y: 1 });
    expect(reported).toEqual([]);
  });

  it.each([undefined, {}, { x: 7 }])('falls back to the default %j after a reset', async (initial) => {
    for (const migrations of [[], [() => undefined]]) {
      const path = file(name, text);
      const { manager, zoom } = zoomIn(path, { root }, initial, migrations);
      zoom.reset();
      await manager.save();
      const again = zoomIn(path, { root }, initial, migrations);
      expect([zoom.value, again.zoom.value, again.reported]).toEqual([initial, initial, []]);
    }
  });

  it('can be empty above a default, beside its version', async () => {
    const path = file(name, text);
    const { manager, zoom } = zoomIn(path, { root }, { x: 7 }, [() => undefined]);
    zoom.set({});
    await manager.save();
    expect(read(path)).toMatch(/varistoreVersion\W+2/);
    expect(zoomIn(path, { root }, { x: 7 }).zoom.value).toEqual({});
  });

  it('can be empty above a default, or says why not', async () => {
    const path = file(name, text);
    const { manager, zoom } = zoomIn(path, { root }, { x: 7 });
    zoom.set({});
    const hasNoBraces = name === 'z.ini';
    if (hasNoBraces) await expect(manager.save()).rejects.toThrow('App.zoom cannot be saved: it is a whole file');
    else await manager.save();
    expect(zoomIn(path, { root }, { x: 7 }).zoom.value).toEqual(hasNoBraces ? { 'a.org': 1, b: 2 } : {});
  });

  it('is backed up and restored', async () => {
    const [path, copy] = [file(name, text), file(name)];
    const { manager, zoom } = zoomIn(path, { root });
    await manager.backup(copy);
    zoom.set({ c: 1 });
    await manager.save();
    await manager.restore(copy);
    expect([zoom.value, read(path)]).toEqual([{ 'a.org': 1, b: 2 }, text]);
  });

  it('is watched, and merges with a file below it', async () => {
    const [lower, upper] = [file(name, text), file(name)];
    const profiles = [lower, upper].map((path) => fileProfile(path, { root, mount: 'zoom' }));
    const { manager, config } = open({
      schema: { zoom: v.record(v.number(), { merge: true }) },
      profiles,
      watch: true,
    });
    config.find('zoom').member('b').set(9);
    await manager.save();
    expect(zoomIn(upper, { root }).zoom.value).toEqual({ b: 9 });
    writeFileSync(lower, text.replace('1', '4'));
    await expect.poll(() => config.get('zoom')).toEqual({ 'a.org': 4, b: 9 });
    config.find('zoom').member('b').reset();
    await manager.save();
    expect(config.get('zoom')).toEqual({ 'a.org': 4, b: 2 });
  });

  it('holds objects', async () => {
    const schema = { hosts: v.record(v.object({ port: v.integer(), tags: v.list(v.string()) })) };
    const profiles = [fileProfile(file(name), { root, mount: 'hosts' })];
    const { manager, config } = open({ schema, profiles });
    config.set('hosts', { 'a.org': { port: 1, tags: ['x'] }, b: { port: 2 } });
    await manager.save();
    expect(open({ schema, profiles }).config.get('hosts')).toEqual(config.get('hosts'));
  });
});

describe('a whole file', () => {
  it('is an empty record as {}, and nothing when it is empty', () => {
    const valueOf = (text: string) => zoomIn(file('z.json', text), {}, { x: 7 }).zoom.value;
    expect(['{}', '', '// none'].map(valueOf)).toEqual([{}, { x: 7 }, { x: 7 }]);
  });

  it('stays valid JSON after a reset to an empty default', async () => {
    const path = file('z.json', '{"a": 1}');
    const { manager, zoom } = zoomIn(path, {}, {});
    zoom.reset();
    await manager.save();
    expect(readJson(path)).toEqual({});
  });

  it('has no member in place of its version', async () => {
    const path = file('z.json', '{"varistoreVersion": 3}');
    const { manager, zoom } = zoomIn(path);
    zoom.set({ varistoreVersion: 1 });
    await expect(manager.save()).rejects.toThrow('App.zoom cannot be saved');
    expect(read(path)).toBe('{"varistoreVersion": 3}');
  });

  it('is refused, with the reason, where it cannot be one', async () => {
    const schema = { list: v.list(v.string()), data: v.json(), xml: v.record(v.string()), own: v.record(v.string()) };
    const own: Profile = { name: 'own', mount: 'own', read: () => ({}), writeSync: () => undefined };
    const files = { list: 'a.json', data: 'b.json', xml: 'c.xml' };
    const profiles = Object.entries(files).map(([mount, name]) => fileProfile(file(name), { mount }));
    const { manager, config } = open({ schema, profiles: [...profiles, own] });
    config.update({ list: ['a'], data: [1], xml: { a: 'b' }, own: { a: 'b' } });
    const saved = manager.save();
    for (const reason of ['or a record or json variable', 'must be an object', 'needs a root', 'only a file'])
      await expect(saved).rejects.toThrow(reason);
  });
});
