import { redisProfile } from 'varistore/redis';
import { describe, expect, it } from 'vitest';
import { valuesOf } from '../../support/files.js';
import { root, scriptArguments, start } from '../../support/processes.js';
import { codesOf, fleet, KEY } from '../../support/redis.js';

const saved = { 'App.port': 8080, 'App.title': 'saved' };

/** Instances that have all seen one save. */
async function running(count: number, setup?: Parameters<Awaited<ReturnType<typeof fleet>>['instance']>[0]) {
  const site = await fleet();
  const all = await site.instances(count, setup);
  const allShow = (values: object) =>
    expect.poll(() => all.map(({ config }) => valuesOf(config))).toMatchObject(Array(count).fill(values));
  const allHave = (...codes: string[]) => expect.poll(() => all.map(codesOf)).toEqual(Array(count).fill(codes));
  all[0].config.update(saved);
  await all[0].manager.save();
  await allShow(saved);
  return { ...site, all, allShow, allHave };
}

describe('while Redis is down', () => {
  it('twenty instances keep their values, say so once, and recover when it is back', async () => {
    const { admin, all, allHave, allShow, server } = await running(20);
    await admin.sendCommand(['SAVE']);
    await server.kill();
    await allHave('disconnected');
    await allShow(saved);
    const [, late] = all;
    late.config.set('App.debug', true);
    await expect(late.manager.save()).rejects.toMatchObject({ code: 'save-failed' });
    expect(late.manager.dirty).toBe(true);

    await server.restart();
    await allHave();
    await late.manager.save();
    await allShow({ ...saved, 'App.debug': true });
    expect(all.map(({ reported }) => reported.map(({ code }) => code))).toEqual(Array(20).fill(['disconnected']));
  });

  it('a save that has rejected is not sent later', async () => {
    const { all, allHave, server, stored } = await running(1, { redis: { timeout: 2000 } });
    const [{ client, config, manager }] = all;
    await server.kill();
    await expect.poll(() => client.isReady).toBe(false);
    config.set('App.port', 1);
    await expect(manager.save()).rejects.toThrow(/no answer within 2000 ms/);
    await server.restart();
    await allHave('missing-profile');
    expect(await stored()).toEqual({});
  });

  it('a server that hangs is an outage too', async () => {
    const { all, allHave, allShow, server } = await running(2, { redis: { timeout: 2000, checkEvery: 20 } });
    server.freeze();
    await allHave('disconnected');
    all[0].config.set('App.port', 1);
    await expect(all[0].manager.save()).rejects.toThrow(/did not confirm the save: no answer within 2000 ms/);
    expect(all[0].manager.dirty).toBe(true);
    server.thaw();
    await allHave();
    await all[0].manager.save();
    await allShow({ 'App.port': 1 });
  });

  it('a new profile rejects, with the cause', async () => {
    const { admin, server } = await fleet();
    await server.kill();
    const opening = redisProfile(admin, KEY, { timeout: 50 });
    await expect(opening).rejects.toMatchObject({ code: 'disconnected' });
    await expect(opening).rejects.toThrow(/^redis:app:settings: Redis cannot be reached: ./);
  });
});

describe('a message that is missed', () => {
  it('is made up for by the read after a reconnect', async () => {
    const { admin, all, allShow } = await running(3);
    await admin.hSet(KEY, 'App.port', '1');
    await admin.sendCommand(['CLIENT', 'KILL', 'TYPE', 'pubsub']);
    await allShow({ 'App.port': 1 });
    expect(all.flatMap(({ reported }) => reported)).toEqual([]);
  });

  it('is noticed at the next one', async () => {
    const { admin, all, allShow } = await running(2);
    const history = (await admin.hGet(KEY, 'varistoreRevision')).split(':')[0];
    await admin.hSet(KEY, { 'App.port': '1', varistoreRevision: `${history}:2:unheard` });
    all[0].config.set('App.debug', true);
    await all[0].manager.save();
    await allShow({ 'App.port': 1, 'App.debug': true });
  });

  it('is made up for by the check, with a warning, where the user may not use the channel', async () => {
    const { admin, instance } = await fleet();
    await admin.sendCommand(['ACL', 'SETUSER', 'app', 'on', '>word', '~*', '+@all', 'resetchannels']);
    const setup = { client: { username: 'app', password: 'word' }, redis: { checkEvery: 20 } };
    const [one, other] = [await instance(setup), await instance(setup)];
    one.config.set('App.port', 1);
    await one.manager.save();
    await expect.poll(() => other.config.get('App.port')).toBe(1);
    await expect.poll(() => other.reported).toMatchObject([{ code: 'watch-failed', severity: 'warning' }]);
  });
});

describe('a server that has lost the hash', () => {
  it('resets none of twenty instances, and the next save writes their values back', async () => {
    const { all, allHave, allShow, server, stored } = await running(20);
    await server.kill();
    await server.restart();
    await allHave('missing-profile');
    await allShow(saved);
    all[5].config.set('App.debug', true);
    all[5].config.reset('App.title');
    await all[5].manager.save();
    await allHave();
    await allShow({ 'App.port': 8080, 'App.title': 'untitled', 'App.debug': true });
    expect(await stored()).toEqual({ 'App.port': '8080', 'App.debug': 'true' });
  });

  it('is mended by a save that does not know of the loss yet', async () => {
    const { admin, all, allHave, allShow, stored } = await running(2);
    await admin.del(KEY);
    all[0].config.set('App.debug', true);
    await all[0].manager.save();
    expect(await stored()).toEqual({ 'App.port': '8080', 'App.title': 'saved', 'App.debug': 'true' });
    await allShow({ ...saved, 'App.debug': true });
    await allHave();
  });

  it('resets nobody when a new instance saves first, whose value wins', async () => {
    const { admin, all, allHave, allShow, instance } = await running(2);
    await admin.del(KEY);
    const fresh = await instance();
    fresh.config.set('App.port', 1);
    await fresh.manager.save();
    await allHave('missing-profile');
    await allShow({ 'App.port': 1, 'App.title': 'saved' });
    all[1].config.set('App.debug', true);
    await all[1].manager.save();
    await allHave();
    await expect.poll(() => valuesOf(fresh.config)).toEqual(valuesOf(all[0].config));
    expect([fresh.config.get('App.port'), fresh.reported]).toEqual([1, []]);
  });

  it('resets nobody when it comes back with an older copy', async () => {
    const { admin, all, allHave, allShow, server } = await running(2);
    await admin.sendCommand(['SAVE']);
    all[0].config.set('App.debug', true);
    await all[0].manager.save();
    await allShow({ 'App.debug': true });
    await server.kill();
    await server.restart();
    await allHave('missing-profile');
    await allShow({ ...saved, 'App.debug': true });
    all[1].config.set('App.port', 1);
    await all[1].manager.save();
    await allHave();
    await allShow({ 'App.port': 1, 'App.debug': true });
  });

  it('resets nobody whose values were only ever written by hand', async () => {
    const { admin, instances } = await fleet();
    await admin.hSet(KEY, 'App.port', '1');
    const [one] = await instances(1);
    await admin.multi().del(KEY).publish(KEY, '').exec();
    await expect.poll(() => codesOf(one)).toEqual(['missing-profile']);
    expect(one.config.get('App.port')).toBe(1);
  });

  it('is not what a reset of every value looks like', async () => {
    const { all, allShow } = await running(2);
    all[0].config.reset('App.port');
    all[0].config.reset('App.title');
    await all[0].manager.save();
    await allShow({ 'App.port': 80, 'App.title': 'untitled' });
    expect(all.flatMap(({ reported }) => reported)).toEqual([]);
  });
});

describe('a server with restrictions', () => {
  it('needs to allow only the commands that the manual lists', async () => {
    const { admin, instances } = await fleet();
    const allowed = 'hgetall subscribe ping eval hget hlen hset hsetnx hdel publish'
      .split(' ')
      .map((name) => `+${name}`);
    await admin.sendCommand(['ACL', 'SETUSER', 'app', 'on', '>word', `~${KEY}`, `&${KEY}`, ...allowed]);
    const [one, other] = await instances(2, { client: { username: 'app', password: 'word' } });
    one.config.update(saved);
    await one.manager.save();
    await expect.poll(() => valuesOf(other.config)).toMatchObject(saved);
    await admin.del(KEY);
    other.config.reset('App.port');
    await other.manager.save();
    await expect.poll(() => valuesOf(one.config)).toMatchObject({ ...saved, 'App.port': 80 });
    await admin.sendCommand(['ACL', 'SETUSER', 'app', '-hgetall']);
    await admin.publish(KEY, 'reload');
    await expect.poll(() => codesOf(one)).toEqual(['unreadable-profile']);
  });

  it('makes a save that it refuses reject with its words, and stores no part of it', async () => {
    const { admin, all, stored } = await running(1);
    const before = await stored();
    await admin.configSet('maxmemory', '1');
    all[0].config.reset('App.title');
    all[0].config.set('App.port', 1);
    await expect(all[0].manager.save()).rejects.toThrow(/Redis refuses the save: OOM/);
    expect([await stored(), all[0].manager.dirty]).toEqual([before, true]);
  });
});

describe('the end of a program', () => {
  const program = (socket: string, code: string) => {
    const opening = `
      import { createClient } from 'redis';
      import { redisProfile } from 'varistore/redis';
      const client = createClient({ socket: { path: args[0], reconnectStrategy: false }, pingInterval: 50 });
      await client.on('error', () => {}).connect();
      const profiles = [await redisProfile(client, '${KEY}', { checkEvery: 20 })];`;
    return start(process.execPath, scriptArguments(`${opening}\n${code}`, socket), { cwd: root });
  };

  it('leaves no connection but the client, which stays open, once the manager is closed', async () => {
    const { admin, all } = await running(1);
    await all[0].manager.close();
    await expect.poll(async () => (await admin.clientList()).length).toBe(2);
    expect(await all[0].client.ping()).toBe('PONG');
  });

  it('leaves no timer or socket, even if the manager is closed as it connects', async () => {
    const { server } = await fleet();
    const code = `
      const { createHook } = await import('node:async_hooks');
      client.destroy();
      const alive = new Set();
      const init = (id, type) => /^(Timeout|PIPEWRAP)$/.test(type) && alive.add(id);
      const hook = createHook({ init, destroy: (id) => alive.delete(id) }).enable();
      await new ProfileManager({ profiles, watch: true }).close();
      const made = alive.size;
      while (alive.size > 0) await new Promise(setImmediate), gc();
      hook.disable();
      console.log(made > 0);`;
    expect(await program(server.path, code).ended).toMatchObject({ code: 0, output: 'true\n', errors: '' });
  });

  it('is not held up by a manager that still watches', async () => {
    const { server, subscribers } = await fleet();
    const code = `new ProfileManager({ profiles, watch: true }); process.stdin.resume().on('end', () => client.destroy());`;
    const { child, ended } = program(server.path, code);
    await expect.poll(subscribers).toBe(1);
    child.stdin.end();
    expect(await ended).toMatchObject({ code: 0 });
  });

  it('is not held up by attempts to reconnect', async () => {
    const { server, subscribers } = await fleet();
    const code = `new ProfileManager({ profiles, watch: true }); process.stdin.resume().on('end', () => client.destroy());`;
    const running = program(server.path, code);
    await expect.poll(subscribers).toBe(1);
    await server.kill();
    await expect.poll(() => running.errors).toContain('Redis cannot be reached');
    running.child.stdin.end();
    expect(await running.ended).toMatchObject({ code: 0 });
  });

  it('stores a pending autosave when the manager is closed', async () => {
    const { server, stored } = await fleet();
    const code = `
      const manager = new ProfileManager({ profiles, autosave: true });
      manager.configuration.set('last', 'word');
      await manager.close();
      client.destroy();`;
    expect(await program(server.path, code).ended).toMatchObject({ code: 0, errors: '' });
    expect(await stored()).toEqual({ last: 'word' });
  });
});
