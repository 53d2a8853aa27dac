import { createClient, RESP_TYPES } from 'redis';
import { v } from 'varistore';
import { redisProfile } from 'varistore/redis';
import { describe, expect, it, vi } from 'vitest';
import layout from '../../fixtures/redis-layout.json' with { type: 'json' };
import { file, open, readJson, thrownBy, valuesOf } from '../../support/files.js';
import { codesOf, fleet, KEY, schema } from '../../support/redis.js';

describe('instances that share a hash', () => {
  it('see a save as one commit, and the saver sees no reload', async () => {
    const [one, other] = await (await fleet()).instances(2);
    const commits: unknown[] = [];
    other.config.on('change', (changes) => commits.push(changes.map(({ name }) => name).sort()));
    one.manager.on('reload', () => commits.push('reload'));
    for (const port of [81, 82]) {
      one.config.update({ 'App.port': port, 'App.title': `on ${port}` });
      await one.manager.save();
      await expect.poll(() => other.config.get('App.port')).toBe(port);
    }
    expect(commits).toEqual(Array(2).fill(['App.port', 'App.title']));
  });

  it('converge, twenty of them, under concurrent saves of their own names and of a common one', async () => {
    const { instances, stored } = await fleet();
    const all = await instances(20, { schema: undefined });
    const rounds = 15;
    await Promise.all(
      all.map(async ({ config, manager }, at) => {
        for (let round = 1; round <= rounds; round++) {
          // Few values, so that a save often undoes the one before it.
          config.update({ [`own.${at}`]: String(round), common: String((at + round) % 3) } as never);
          await manager.save();
        }
      }),
    );
    const expected = await stored();
    expect(all.map((_each, at) => expected[`own.${at}`])).toEqual(Array(20).fill(String(rounds)));
    await expect.poll(() => all.map(({ config }) => valuesOf(config))).toEqual(Array(20).fill(expected));
    expect(all.flatMap(({ reported }) => reported)).toEqual([]);
  });

  it('agree when a save is undone before its own reply has arrived', async () => {
    const { admin, instances } = await fleet();
    await admin.hSet(KEY, layout);
    const [slow, other] = await instances(2);
    const send = slow.client.sendCommand.bind(slow.client);
    vi.spyOn(slow.client, 'sendCommand').mockImplementationOnce(async (...words: unknown[]) => {
      const reply = await send(...words);
      await expect.poll(() => other.config.get('App.port')).toBe(81);
      other.config.set('App.port', 8080);
      await other.manager.save();
      await admin.ping();
      return reply;
    });
    slow.config.set('App.port', 81);
    await slow.manager.save();
    await expect.poll(() => slow.config.get('App.port')).toBe(8080);
  });

  it('both win with different names, even when neither watches', async () => {
    const { instance } = await fleet();
    const [one, other] = [await instance({ watch: false }), await instance({ watch: false })];
    one.config.set('App.port', 81);
    other.config.set('App.title', 'other');
    await one.manager.save();
    await other.manager.save();
    expect(valuesOf(other.config)).toMatchObject({ 'App.port': 81, 'App.title': 'other' });
  });

  it('may be two managers with one profile, of which either can close', async () => {
    const { instances, subscribers } = await fleet();
    const [one, far] = await instances(2);
    const twin = open({ schema, profiles: [one.profile], watch: true });
    one.config.set('App.port', 81);
    await one.manager.save();
    expect(twin.config.get('App.port')).toBe(81);
    expect(await subscribers()).toBe(2);
    await one.manager.close();
    far.config.set('App.title', 'far');
    await far.manager.save();
    await expect.poll(() => twin.config.get('App.title')).toBe('far');
  });

  it('are not misled by the same key in another database, which shares the channel', async () => {
    const { instances } = await fleet();
    const [[here, peer], [there]] = [await instances(2), await instances(1, { client: { database: 1 } })];
    for (const port of [81, 82]) {
      there.config.set('App.port', port);
      await there.manager.save();
    }
    peer.config.set('App.title', 'ours');
    await peer.manager.save();
    await expect.poll(() => here.config.get('App.title')).toBe('ours');
    expect(here.config.get('App.port')).toBe(80);
  });

  it.each([
    ['RESP 2', () => ({ RESP: 2 })],
    ['RESP 3', () => ({ RESP: 3 })],
    ['a URL', (path: string) => ({ url: `unix://${path}?db=2` })],
    ['a key prefix', () => ({ keyPrefix: 'tenant:' })],
    ['a client-side cache', () => ({ RESP: 3, clientSideCache: {} })],
    ['replies as buffers', () => ({ commandOptions: { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } } })],
  ])('work with clients that use %s', async (_what, optionsFor) => {
    const { admin, instances, server } = await fleet();
    const [one, other] = await instances(2, { client: optionsFor(server.path), redis: { checkEvery: 20 } });
    for (const port of [81, 82]) {
      one.config.set('App.port', port);
      await one.manager.save();
      await expect.poll(() => other.config.get('App.port')).toBe(port);
    }
    expect(String(await one.client.hGet(KEY, 'App.port'))).toBe('82');
    await expect.poll(() => admin.info('commandstats')).toMatch(/ping:calls=\d\d/);
    expect([...one.reported, ...other.reported]).toEqual([]);
  });
});

describe('an edit by hand', () => {
  it('is found by the check, with no message', async () => {
    const { admin, instances } = await fleet();
    await admin.hSet(KEY, layout);
    const [{ config, reported }] = await instances(1, { redis: { checkEvery: 20 } });
    await admin.multi().hSet(KEY, 'App.port', '81').hDel(KEY, 'App.debug').exec();
    await expect.poll(() => valuesOf(config)).toMatchObject({ 'App.port': 81, 'App.debug': false });
    expect(reported).toEqual([]);
  });

  it('is a problem if the value is bad, while the last good one stands and the rest applies', async () => {
    const { admin, instances } = await fleet();
    await admin.hSet(KEY, layout);
    const [one] = await instances(1);
    await admin.hSet(KEY, { 'App.port': 'eighty', 'App.token': 'hush', 'App.title': 'new' });
    await admin.publish(KEY, 'anything');
    await expect.poll(() => codesOf(one)).toEqual(['invalid-value', 'invalid-value']);
    expect(one.reported[0].message).toBe(`redis:${KEY}: App.port must be an integer from 1 to 65535 (found "eighty")`);
    expect(JSON.stringify(one.reported)).not.toContain('hush');
    expect(valuesOf(one.config)).toMatchObject({ 'App.port': 8080, 'App.title': 'new' });
  });

  it('that makes the key a string is a problem, and is never overwritten', async () => {
    const { admin, instances } = await fleet();
    await admin.hSet(KEY, layout);
    const [one] = await instances(1);
    await admin.multi().set(KEY, 'text').publish(KEY, '').exec();
    await expect.poll(() => codesOf(one)).toEqual(['malformed-profile']);
    one.config.set('App.title', 'new');
    await expect(one.manager.save()).rejects.toMatchObject({ code: 'malformed-profile' });
    await expect(redisProfile(admin, KEY)).rejects.toThrow(`redis:${KEY}: the key holds something other than a hash`);
    expect([await admin.get(KEY), one.config.get('App.port')]).toEqual(['text', 8080]);
  });
});

describe('redisProfile', () => {
  it('can hold one group, while a file holds the rest', async () => {
    const { admin, stored } = await fleet();
    const path = file('local.json', '{}');
    const profiles = [path, await redisProfile(admin, KEY, { mount: 'App' })];
    const { config, manager } = open({ schema: { ...schema, local: v.string() }, profiles });
    config.update({ 'App.port': 81, local: 'here' });
    await manager.save();
    expect([await stored(), readJson(path)]).toEqual([{ port: '81' }, { local: 'here' }]);
  });

  it('can be locked, or read-only', async () => {
    const { admin, instance } = await fleet();
    await admin.hSet(KEY, 'App.port', '81');
    const locked = await instance({ redis: { locked: true } });
    expect(thrownBy(() => locked.config.set('App.port', 82)).code).toBe('locked');
    const { config, manager } = await instance({ redis: { readonly: true } });
    config.set('App.port', 82);
    await expect(manager.save()).rejects.toThrow(/no profile that can be written/);
  });

  it('says that it cannot save synchronously, and keeps the change', async () => {
    const { config, manager } = await (await fleet()).instance();
    config.set('App.port', 81);
    expect(() => manager.saveSync()).toThrow(/redis:app:settings: .*cannot save synchronously/);
    expect(manager.dirty).toBe(true);
  });

  it('names what is wrong with its arguments', async () => {
    const { admin, server } = await fleet();
    const unconnected = createClient({ socket: { path: server.path, tls: false } });
    await expect(redisProfile(unconnected, KEY)).rejects.toThrow(/client.connect\(\)/);
    await expect(redisProfile(admin.createPool(), KEY)).rejects.toThrow(/createClient/);
    await expect(redisProfile(admin, '')).rejects.toThrow(/key of a hash/);
    await expect(redisProfile(admin, KEY, { timeout: 0 })).rejects.toThrow(/milliseconds/);
    await expect(redisProfile(admin, KEY, { timout: 1 } as never)).rejects.toThrow(/did you mean timeout/);
  });
});
