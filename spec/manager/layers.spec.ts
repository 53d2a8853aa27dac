import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { envProfile, fileProfile, ProfileManager, v } from 'varistore';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { file, open, read, readJson, scratch, thrownBy, valuesOf } from '../support/files.js';

const schema = {
  App: { size: v.integer({ default: 6, min: 1, max: 50, description: 'How many' }), name: v.string({ default: 'd' }) },
};
const app = (inner: string) => `<App>\n  ${inner}\n</App>\n`;

function layered(user = '<name>user</name>') {
  const paths = {
    system: file('system.xml', app('<size>2</size><name>system</name>')),
    user: file('user.xml', app(user)),
  };
  return { ...paths, ...open({ schema, profiles: [paths.system, pathToFileURL(paths.user)] }) };
}

describe('layers', () => {
  it('says why a variable has its value', () => {
    const { config, system, user } = layered('<size>3</size>');
    config.set('App.size', 4);
    expect(config.inspect('App.size')).toEqual({
      ...{ name: 'App.size', value: 4, source: 'runtime', locked: false },
      ...{ type: 'integer', default: 6, description: 'How many', min: 1, max: 50, required: false, secret: false },
      layers: [
        { source: 'default', value: 6 },
        { source: system, value: 2, line: 2, column: 3 },
        { source: user, value: 3, line: 2, column: 3 },
        { source: 'runtime', value: 4 },
      ],
    });
  });

  it('falls back when a name or a whole file goes', () => {
    const { manager, config, user, system } = layered();
    writeFileSync(user, '<App/>');
    manager.reload();
    expect(config.get('App.name')).toBe('system');
    rmSync(system);
    manager.reload();
    expect([config.get('App.name'), manager.problems]).toEqual(['d', []]);
  });

  it('lets a locked profile beat all, until it lets go', () => {
    const policy = file('policy.xml');
    const { manager, config } = open({
      schema,
      profiles: [fileProfile(policy, { locked: true }), file('user.xml', app('<size>3</size>'))],
    });
    config.set('App.size', 4, { persist: false });
    writeFileSync(policy, app('<size>1</size>'));
    manager.reload();
    expect(config.inspect('App.size')).toMatchObject({ value: 1, locked: true, source: policy });
    expect(thrownBy(() => config.set('App.size', 5))).toMatchObject({
      code: 'locked',
      message: expect.stringContaining(policy),
    });
    rmSync(policy);
    manager.reload();
    expect(config.get('App.size')).toBe(4);
  });

  it('saves only what was set, to the last writable profile, where it still beats those above', async () => {
    const [user, fixed] = [file('user.xml', app('<!-- c -->')), file('fixed.xml', '<App/>')];
    const env = envProfile({ prefix: 'X_', env: { X_APP__SIZE: '9', X_APP__NAME: 'env' } });
    const { manager, config } = open({ schema, profiles: [user, fileProfile(fixed, { readonly: true }), env] });
    config.set('App.size', 4);
    await manager.save();
    manager.reload();
    expect([read(user), read(fixed)]).toEqual([app('<!-- c -->\n  <size>4</size>'), '<App/>']);
    expect([config.get('App.size'), manager.dirty]).toEqual([4, false]);
  });

  it('sends each name to the profile whose mount covers it', async () => {
    const [main, window] = [file('main.json'), file('window.json', '{"width":1}')];
    const mounted = { Window: { width: v.integer() }, Windows: { count: v.integer() } };
    const { manager, config } = open({ schema: mounted, profiles: [main, fileProfile(window, { mount: 'Window' })] });
    expect(config.get('Window.width')).toBe(1);
    config.update({ 'Window.width': 2, 'Windows.count': 3 });
    await manager.save();
    expect([readJson(main), read(window)]).toEqual([{ Windows: { count: 3 } }, '{"width":2}']);
  });

  it('rejects a save that has nowhere to go', async () => {
    const { manager, config } = open({ schema, profiles: [fileProfile(file('a.xml'), { readonly: true })] });
    config.set('App.size', 4);
    await expect(manager.save()).rejects.toMatchObject({
      code: 'save-failed',
      message: expect.stringContaining('App.size'),
    });
    expect(manager.dirty).toBe(true);
  });

  it('applies and announces an outside edit that a save finds, and overwrites the one that it sets', async () => {
    const { manager, config, user } = layered();
    const events: string[] = [];
    manager.on('reload', () => events.push('reload')).on('save', ({ profiles }) => events.push(...profiles));
    config.set('App.size', 4);
    writeFileSync(user, app('<name>outside</name><size>5</size>'));
    await manager.save();
    expect(valuesOf(config)).toEqual({ 'App.size': 4, 'App.name': 'outside' });
    expect(read(user)).toBe(app('<name>outside</name><size>4</size>'));
    expect(events).toEqual(['reload', user]);
  });

  it('keeps a set made during a save, although that save finds an outside edit of it', async () => {
    const { manager, config, user } = layered();
    writeFileSync(user, app('<name>outside</name>'));
    config.set('App.size', 4);
    const saving = manager.save();
    config.set('App.name', 'later');
    await saving;
    expect([config.get('App.name'), manager.dirty]).toEqual(['later', true]);
  });

  it('resets at once, and takes the entry out at the next save', async () => {
    const { manager, config, user } = layered('<!-- a -->\n  <name>user</name>\n  <!-- b -->');
    config.reset('App.name');
    expect(config.get('App.name')).toBe('system');
    manager.revert();
    expect(config.get('App.name')).toBe('user');
    config.find('App.name').reset();
    await manager.save();
    expect(read(user)).toBe(app('<!-- a -->\n  <!-- b -->'));
  });

  it('saves the set before one for this run only, and keeps showing the later', async () => {
    const { manager, config, user } = layered('<size>3</size>');
    config.set('App.size', 7);
    config.set('App.size', 8, { persist: false });
    await manager.save();
    manager.revert();
    expect([config.get('App.size'), read(user)]).toEqual([8, app('<size>7</size>')]);
  });

  it('makes no file for a save that has nothing to write', async () => {
    const path = file('a.xml');
    const { manager, config } = open({ schema, profiles: [path] });
    config.set('App.size', 4, { persist: false });
    config.reset('App.name');
    await manager.save();
    expect(readdirSync(dirname(path))).toEqual([]);
  });

  it("switches profiles, dispatches the difference, and drops the last user's sets", async () => {
    const { manager, config, system } = layered();
    const other = [system, file('other.xml', app('<name>user</name>'))];
    config.set('App.size', 4);
    expect(thrownBy(() => manager.use(other)).code).toBe('unsaved-changes');
    await manager.save();
    const heard = vi.fn();
    config.on('change', heard);
    manager.use(other);
    expect(heard.mock.calls).toEqual([[[{ name: 'App.size', value: 2, previous: 4 }]]]);
    config.set('App.size', 9, { persist: false });
    manager.use([]);
    expect(config.get('App.size')).toBe(9);
  });

  it('reads nothing until it is used where profiles is a function', async () => {
    const profiles = vi.fn(() => [file('a.xml', app('<size>3</size>'))]);
    const manager = new ProfileManager({ schema, profiles });
    await manager.on('save', () => undefined).save();
    expect([manager.dirty, profiles.mock.calls.length]).toEqual([false, 0]);
    expect(manager.configuration.get('App.size')).toBe(3);
    expect(manager.configuration).toBe(manager.configuration);
  });

  it('keeps to a relative path after chdir', async () => {
    const [path, home] = [file('a.xml'), process.cwd()];
    const { manager, config } = open({ schema, profiles: [relative(home, path)] });
    onTestFinished(() => process.chdir(home));
    process.chdir(dirname(file('deep/er/x', '', scratch())));
    config.set('App.size', 4);
    await manager.save();
    expect(existsSync(path)).toBe(true);
  });

  it('keeps the manager out of a batch, which may be rolled back', async () => {
    const { manager, config, user } = layered();
    let saving;
    const batch = () => {
      config.set('App.size', 4);
      saving = manager.save();
      manager.saveSync();
    };
    expect(() => config.batch(batch)).toThrow(/inside a batch/);
    await saving;
    expect([read(user), manager.dirty]).toEqual([app('<name>user</name>'), false]);
  });
});

describe('problems', () => {
  it('reports a bad value once, with its place, and keeps the last good one', () => {
    const { manager, config, user, reported } = layered('<size>3</size>');
    writeFileSync(user, app('<size>Eoo</size><name>new</name>'));
    manager.reload();
    manager.reload();
    const message = `${user}:2:3: App.size must be an integer from 1 to 50 (found "Eoo")`;
    expect(reported).toEqual([
      { code: 'invalid-value', severity: 'error', message, name: 'App.size', profile: user, line: 2, column: 3 },
    ]);
    expect(manager.problems).toEqual(reported);
    expect(valuesOf(config)).toEqual({ 'App.size': 3, 'App.name': 'new' });
    expect(layered('<size>Eoo</size>').config.get('App.size')).toBe(2);
    writeFileSync(user, app('<size>4</size>'));
    manager.reload();
    expect(manager.problems).toEqual([]);
  });

  it('never overwrites a cut-off file, unless it may move it aside', async () => {
    const { manager, config, user } = layered();
    writeFileSync(user, '<App><name>oth');
    manager.reload();
    config.set('App.size', 4);
    await expect(manager.save()).rejects.toMatchObject({
      code: 'malformed-profile',
      message: expect.stringContaining('replaceBroken'),
    });
    expect([read(user), config.get('App.name'), manager.dirty]).toEqual(['<App><name>oth', 'user', true]);
    await manager.save({ replaceBroken: true });
    expect([read(`${user}.broken`), manager.problems]).toEqual(['<App><name>oth', []]);
    expect(read(user)).toContain('<size>4</size>');
  });

  it.each(['', ' \n', '\0\0\0\0'])('finds no content in %j', async (content) => {
    const path = file('a.xml', content);
    const { manager, config } = open({ schema, profiles: [path], strict: true });
    config.set('App.size', 4);
    await manager.save();
    expect(read(path)).toMatch(/^<\?xml[^]*<size>4/);
  });

  it('warns of a near miss and a wrong root, and is silent about other names', () => {
    expect(layered('<szie>3</szie><colour>1</colour><name/>').reported).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('did you mean App.size?') },
    ]);
    const { reported } = open({ schema, profiles: [file('a.xml', '<Config><size>1</size><name/></Config>')] });
    expect(reported).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/root option, may be wrong.*Config\.size.*App\.size/) },
    ]);
  });

  it('takes the exact spelling, else the only other one', () => {
    expect(layered('<SIZE>3</SIZE>').config.get('App.size')).toBe(3);
    expect(layered('<SIZE>3</SIZE><size>4</size>').config.get('App.size')).toBe(4);
    const { config, reported } = layered('<SIZE>3</SIZE><Size>4</Size>');
    expect([config.get('App.size'), reported[0]?.code]).toEqual([2, 'ambiguous-entry']);
    const twins = open({ schema: { a: v.integer(), A: v.integer() }, profiles: [file('a.json', '{"a":1}')] });
    expect(valuesOf(twins.config)).toEqual({ a: 1 });
  });

  it('lists every problem when strict', () => {
    const profiles = [fileProfile(file('gone.xml'), { required: true }), file('a.xml', app('<size>0</size>'))];
    const needy = { App: { ...schema.App, key: v.string({ required: true }) } };
    const { problems } = thrownBy(() => new ProfileManager({ schema: needy, profiles, strict: true }));
    expect(problems.map(({ code }) => code)).toEqual(['missing-profile', 'invalid-value', 'missing-value']);
  });

  it('warns when it is closed with changes that were never saved', async () => {
    const { manager, config, reported } = layered();
    config.set('App.size', 4);
    await manager.close();
    expect(reported).toMatchObject([{ code: 'unsaved-changes', message: expect.stringContaining('App.size') }]);
  });

  it('names a mistake in its options', () => {
    expect(() => new ProfileManager({ profiles: [], autoSave: true } as never)).toThrow(/did you mean autosave/);
    expect(() => fileProfile('a.xml', { readOnly: true } as never)).toThrow(/did you mean readonly/);
    expect(() => v.string({ secert: true } as never)).toThrow(/did you mean secret/);
    expect(() => layered().config.set({ 'App.size': 1 } as never, 1 as never)).toThrow(/use update/);
    expect(() => new ProfileManager({ profiles: 'a.xml' } as never)).toThrow(/must be a list/);
    expect(() => new ProfileManager({ profiles: [[]] } as never)).toThrow(/spread/);
  });
});
