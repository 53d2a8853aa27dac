// Operations take effect in the order in which they were called, awaited or not.
import { writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, thrownBy, valuesOf } from '../../support/files.js';
import { stored } from '../../support/formats/stores.js';
import { formats } from '../../support/formats/trees.js';

const schema = { App: { a: v.integer(), b: v.integer() } };

describe.for(formats)('$name', (format) => {
  // A digit sets `a`, and "b" sets `b` to 5. The file starts with 1 and 1, and the backup has 7 and 7.
  it.for([
    ['2 save 3 save restore', { a: 7, b: 7 }],
    ['2 restore saveSync', { a: 7, b: 7 }],
    ['2 restore save', { a: 7, b: 7 }],
    ['2 save restore b save', { a: 7, b: 5 }],
    ['restore 2 saveSync', { a: 2, b: 7 }],
    ['restore 2 save restore', { a: 7, b: 7 }],
    ['restore 2 reload', { a: 7, b: 7 }, { a: 2 }],
    ['b restore 2', { a: 7, b: 7 }, { a: 2 }],
    ['2 save revert', { a: 2, b: 1 }],
    ['2 save 3 save 4 revert', { a: 3, b: 1 }],
    ['2 save 3', { a: 2, b: 1 }, { a: 3 }],
    ['2 save 3 save 4 saveSync', { a: 4, b: 1 }],
    ['2 save 1 save', { a: 1, b: 1 }],
    ['2 save reload b', { a: 2, b: 1 }, { b: 5 }],
  ])('%s', async ([calls, saved, unsaved]) => {
    const [user, backup] = [stored(format, { a: 1, b: 1 }), stored(format, { a: 7, b: 7 })];
    const { manager, config } = user.open({ schema });
    const call = (word) => {
      if (word === 'b') return config.set('App.b', 5);
      if (word === 'restore') return manager.restore(backup.path);
      return word in manager ? manager[word]() : config.set('App.a', Number(word));
    };
    await Promise.all(calls.split(' ').map(call));
    const { a, b } = { ...saved, ...unsaved };
    expect([user.held(), valuesOf(config), manager.dirty]).toEqual([saved, { 'App.a': a, 'App.b': b }, !!unsaved]);
  });

  it.for(['restore', 'save'])('keeps a later set through reloads at every stage of a %s', async (operation) => {
    const [user, backup] = [1, 7].map((a) => stored(format, { a, R: { a } }));
    const { manager, config } = user.open({ schema: { App: { a: v.integer(), R: v.record(v.integer()) } } });
    const setBoth = (a) => config.update({ 'App.a': a, 'App.R': { a } });
    if (operation === 'save') setBoth(7);
    let isDone = false;
    const running = operation === 'save' ? manager.save() : manager.restore(backup.path);
    const ended = running.finally(() => (isDone = true));
    setBoth(2);
    for (; !isDone; await nextTurn()) manager.reload();
    await ended;
    expect([user.held(), valuesOf(config)]).toEqual([
      { a: 7, R: { a: 7 } },
      { 'App.a': 2, 'App.R': { a: 2 } },
    ]);
  });

  it('restores the file that was in use at the call', async () => {
    const [first, second, backup] = [1, 2, 7].map((a) => stored(format, { a }));
    const { manager, config } = first.open({ schema });
    const restoring = manager.restore(backup.path);
    manager.use([second.path]);
    config.set('App.b', 5);
    await Promise.all([restoring, manager.save()]);
    expect([first.held(), second.held()]).toEqual([{ a: 7 }, { a: 2, b: 5 }]);
    expect(valuesOf(config)).toEqual({ 'App.a': 2, 'App.b': 5 });
  });

  it('backs up what the saves before it wrote, and not those after', async () => {
    const { manager, config } = stored(format, { a: 1 }).open({ schema });
    const copy = file('copy');
    const saveOf = (a) => (config.set('App.a', a), manager.save());
    await Promise.all([saveOf(2), manager.backup(copy), saveOf(3)]);
    expect(format.read(read(copy)).App).toEqual({ a: 2 });
  });

  it('keeps earlier sets, and goes on, when a restore is refused', async () => {
    const [user, backup] = [stored(format, { a: 1 }), stored(format, { a: 'oops' })];
    const { manager, config } = user.open({ schema });
    config.set('App.a', 2);
    const outcomes = await Promise.allSettled([manager.restore(backup.path), manager.save()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    expect([user.held(), config.get('App.a')]).toEqual([{ a: 2 }, 2]);
  });

  it('keeps unsaved sets when a file that was broken at start is mended', async () => {
    const user = stored(format, { a: 1, b: 2 });
    const whole = read(user.path);
    writeFileSync(user.path, `${whole.slice(0, -4)}\0`);
    const { manager, config } = user.open({ schema });
    config.set('App.a', 5);
    await expect(manager.save()).rejects.toMatchObject({ code: 'malformed-profile' });
    writeFileSync(user.path, whole);
    manager.reload();
    expect([valuesOf(config), manager.dirty]).toEqual([{ 'App.a': 5, 'App.b': 2 }, true]);
    await manager.save();
    expect(user.held()).toEqual({ a: 5, b: 2 });
  });

  it('tries a codec again at each reload', () => {
    let hasKey = false;
    const decode = (bytes) => {
      if (!hasKey) throw new Error('no key yet');
      return bytes;
    };
    const profile = fileProfile(stored(format, { a: 1 }).path, { codec: { decode, encode: (bytes) => bytes } });
    const { manager, config } = open({ schema, profiles: [profile] });
    manager.reload();
    expect(manager.problems).toMatchObject([{ code: 'malformed-profile' }]);
    hasKey = true;
    manager.reload();
    expect([config.get('App.a'), manager.problems]).toEqual([1, []]);
  });

  describe("a group's check", () => {
    const fields = { low: v.integer({ default: 1 }), high: v.integer({ default: 9 }), x: v.string({ default: '' }) };
    const ranged = { App: v.group(fields, { check: ({ low, high }) => (low > high ? 'too high' : undefined) }) };

    it('does not bring back a value that was reset while the group is held back', async () => {
      const user = stored(format, { low: 2, x: 'one' });
      const { manager, config } = user.open({ schema: ranged });
      user.edit({ low: 20 });
      manager.reload();
      config.reset('App.x');
      await manager.save();
      expect([valuesOf(config), user.held()]).toEqual([{ 'App.low': 2, 'App.high': 9, 'App.x': '' }, { low: 20 }]);
    });

    it.for(['in the file', 'set', 'saved'])('yields to a new lock, as after a restart, with a value %s', (where) => {
      const [user, policy] = [stored(format, where === 'in the file' ? { low: 8 } : {}), stored(format, {})];
      const start = () => open({ schema: ranged, profiles: [user.path, fileProfile(policy.path, { locked: true })] });
      const { manager, config } = start();
      if (where !== 'in the file') config.set('App.low', 8);
      if (where === 'saved') manager.saveSync();
      policy.edit({ high: 5 });
      manager.reload();
      expect(config.inspect('App.high')).toMatchObject({ value: 5, locked: true });
      expect(valuesOf(config)).toEqual(valuesOf(start().config));
      expect(thrownBy(() => config.set('App.high', 9)).code).toBe('locked');
    });
  });
});
