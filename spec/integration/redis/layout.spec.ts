import fc from 'fast-check';
import { v } from 'varistore';
import { redisProfile } from 'varistore/redis';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import layout from '../../fixtures/redis-layout.json' with { type: 'json' };
import { open, valuesOf } from '../../support/files.js';
import { fleet, KEY } from '../../support/redis.js';

describe('the stored layout', () => {
  it('opens a hash as version 1.0 stored it, and carries on its revision', async () => {
    const { admin, instance } = await fleet();
    await admin.hSet(KEY, layout);
    const { config, manager } = await instance();
    expect(valuesOf(config)).toEqual({
      'App.port': 8080,
      'App.title': 'Café "one"\nline two',
      'App.debug': true,
      'App.hosts': ['a.example', 'b.example'],
      'App.limits': { read: 100, write: 10 },
    });
    expect(manager.problems).toEqual([]);
    expect(config.inspect('App.port').source).toBe(`redis:${KEY}`);
    config.set('App.port', 1);
    await manager.save();
    const varistoreRevision = expect.stringMatching(/^k3x9q0m2ab:42:\w+$/);
    expect({ ...(await admin.hGetAll(KEY)) }).toEqual({ ...layout, 'App.port': '1', varistoreRevision });
  });

  it('publishes a save on the channel that is named as the key', async () => {
    const { admin, instance, server } = await fleet();
    await admin.hSet(KEY, layout);
    const heard: string[] = [];
    await (await server.connect()).subscribe(KEY, (message: string) => heard.push(message));
    const { config, manager } = await instance();
    config.set('App.port', 1);
    config.reset('App.debug');
    await manager.save();
    const now = await admin.hGet(KEY, 'varistoreRevision');
    const edit = '{"set":[["App.port","1"]],"remove":["App.debug"]}';
    await expect.poll(() => heard).toEqual([`${layout.varistoreRevision} ${now} ${edit}`]);
  });

  it('holds only what was set, and loses what was reset', async () => {
    const { instance, stored } = await fleet();
    const { config, manager } = await instance();
    config.update({ 'App.debug': true, 'App.hosts': ['a'], 'App.port': 81 });
    await manager.save();
    config.reset('App.port');
    await manager.save();
    expect(await stored()).toEqual({ 'App.debug': 'true', 'App.hosts': '["a"]' });
    expect(manager.dirty).toBe(false);
  });

  it.each([true, false])('ignores letter case and keeps the stored spelling, with watch %s', async (watch) => {
    const { admin, instance, stored } = await fleet();
    const { config, manager } = await instance({ watch, redis: { checkEvery: 20 } });
    await admin.hSet(KEY, { 'app.PORT': '81', 'APP.TITLE': 'a', 'App.title': 'b' });
    if (watch) await expect.poll(() => config.get('App.port')).toBe(81);
    config.set('App.port', 82);
    config.reset('App.title');
    await manager.save();
    expect(await stored()).toEqual({ 'app.PORT': '82' });
  });

  it('keeps apart two variables that differ only in letter case', async () => {
    const { admin, server, stored } = await fleet();
    await admin.hSet(KEY, { size: '1' });
    const profiles = [await redisProfile(await server.connect(), KEY)];
    const { config, manager } = open({ schema: { size: v.integer(), SIZE: v.integer() }, profiles });
    config.set('SIZE', 2);
    await manager.save();
    expect(await stored()).toEqual({ size: '1', SIZE: '2' });
  });

  it('holds a variable beside one whose name it starts', async () => {
    const { admin } = await fleet();
    await admin.hSet(KEY, { 'A.B': 'x', 'A.B.p': '1', 'A.C.p': '2' });
    const types = { A: { B: v.string(), 'B.p': v.integer(), C: v.string(), 'C.p': v.integer() } };
    const { config, reported } = open({ schema: types, profiles: [await redisProfile(admin, KEY)] });
    expect([valuesOf(config), reported]).toEqual([{ 'A.B': 'x', 'A.B.p': 1, 'A.C.p': 2 }, []]);
  });

  it('replaces a list that was spelt out in parts, and moves a renamed variable', async () => {
    const { admin, instance, stored } = await fleet();
    await admin.hSet(KEY, { 'App.hosts.0': 'a', 'App.hosts.1': 'b', 'App.colour': 'red', other: 'kept' });
    const { config, manager } = await instance();
    expect(valuesOf(config)).toMatchObject({ 'App.hosts': ['a', 'b'], 'App.color': 'red' });
    config.update({ 'App.hosts': ['c'], 'App.color': 'blue' });
    await manager.save();
    expect(await stored()).toEqual({ 'App.hosts': '["c"]', 'App.color': 'blue', other: 'kept' });
  });

  it('gives any value back as it was set, by message and by read', async () => {
    const { admin } = await fleet();
    const types = { text: v.string(), list: v.list(v.string()), map: v.record(v.number()), any: v.standard(z.json()) };
    const start = async (watch: boolean) => open({ schema: types, profiles: [await redisProfile(admin, KEY)], watch });
    const [writer, watcher] = [await start(true), await start(true)];
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.json(), fc.constantFrom('', ' ', '\0', '\r\n'));
    const number = fc.double({ noNaN: true, min: -1e9, max: 1e9 }).map((each) => each + 0);
    const any = fc.oneof(text, number, fc.boolean(), fc.array(fc.oneof(text, number)));
    const values = fc.record({ text, list: fc.array(text), map: fc.dictionary(text, number), any });
    const property = fc.asyncProperty(values, async (given) => {
      writer.config.update(given);
      await writer.manager.save();
      await expect.poll(() => valuesOf(watcher.config), { interval: 1 }).toEqual(given);
      expect(valuesOf((await start(false)).config)).toEqual(given);
    });
    await fc.assert(property, { seed: 7, numRuns: 100, endOnFailure: true });
  });

  it('takes any name with no schema, but for that of the revision', async () => {
    const { admin } = await fleet();
    const { config, manager } = open({ profiles: [await redisProfile(admin, KEY)] });
    for (const name of ['__proto__', 'constructor', 'varistoreRevision']) config.set(name, 'x');
    await expect(manager.save()).rejects.toThrow(/varistoreRevision cannot be saved/);
    expect(open({ profiles: [await redisProfile(admin, KEY)] }).config.names()).toEqual(['__proto__', 'constructor']);
  });

  it.each([
    ['\ud800', /App.color cannot be saved: .*surrogate/],
    ['x'.repeat(16 * 1024 * 1024), /App.color cannot be saved: .*16 MiB/],
  ])('refuses what it cannot hold, keeps its old name, and stores the rest (%#)', async (value, message) => {
    const { admin, instance, stored } = await fleet();
    await admin.hSet(KEY, 'App.colour', 'red');
    const { config, manager } = await instance();
    config.update({ 'App.color': value, 'App.port': 81 });
    await expect(manager.save()).rejects.toThrow(message);
    expect(await stored()).toEqual({ 'App.colour': 'red', 'App.port': '81' });
    expect(manager.dirty).toBe(true);
  });

  it('refuses a save after which the hash would hold too much to be read', async () => {
    const { instance, stored } = await fleet();
    const { config, manager } = await instance();
    config.set('App.color', JSON.stringify(Array(400_000).fill(1)));
    await expect(manager.save()).rejects.toThrow(/App.color cannot be saved: .*400,000 entries/);
    expect(await stored()).toEqual({});
  });
});
