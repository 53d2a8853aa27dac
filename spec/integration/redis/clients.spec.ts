// Each supported client, over TCP.
import { Cluster, Redis } from 'ioredis';
import * as six from 'redis';
import * as four from 'redis4';
import * as five from 'redis5';
import { redisProfile } from 'varistore/redis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { open } from '../../support/files.js';
import { root, scriptArguments, start } from '../../support/processes.js';
import { codesOf, fleet, KEY, schema } from '../../support/redis.js';

const host = '127.0.0.1';
const ignore = () => undefined;

const nodeRedis = (module) => async (port: number, options?: object) => {
  const client = module.createClient({ url: `redis://${host}:${port}`, socket: { reconnectStrategy: 20 }, ...options });
  onTestFinished(() => client.isOpen && client.disconnect());
  return client.on('error', ignore).connect();
};

async function ioredis(port: number, options?: object) {
  const client = new Redis({ host, port, retryStrategy: () => 20, maxRetriesPerRequest: null, ...options });
  onTestFinished(() => client.disconnect());
  return client.on('error', ignore);
}

const CLIENTS = { redis4: nodeRedis(four), redis5: nodeRedis(five), redis: nodeRedis(six), ioredis };

async function instance(client, options = {}) {
  const profile = await redisProfile(await client, KEY, { checkEvery: 3_600_000, ...options });
  return open({ schema, profiles: [profile], watch: true });
}

function save({ config, manager }, port: number) {
  config.set('App.port', port);
  return manager.save();
}

const portOf = (each) => expect.poll(() => each.config.get('App.port'));

it('shares one hash among all the clients', async () => {
  const { server } = await fleet({ tcp: true });
  const all = await Promise.all(Object.values(CLIENTS).map((connect) => instance(connect(server.port))));
  for (const [at, saver] of [...all, ...all].entries()) {
    saver.config.set('App.limits', { ...saver.config.get('App.limits'), [`é${at}`]: at });
    await save(saver, 100 + at);
    for (const each of all) await portOf(each).toBe(100 + at);
  }
  expect(all.map(({ config }) => Object.keys(config.get('App.limits')).length)).toEqual([8, 8, 8, 8]);
  expect(all.flatMap(({ reported }) => reported)).toEqual([]);
});

describe.each(Object.entries(CLIENTS))('with %s', (name, connect) => {
  it('an outage is reported once and ends, and a save that has rejected is not sent later', async () => {
    const { admin, server, stored, subscribers } = await fleet({ tcp: true });
    const client = await connect(server.port);
    const one = await instance(client, { timeout: 1500 });
    await save(one, 81);
    await admin.sendCommand(['SAVE']);
    await server.kill();
    await expect.poll(() => client.isReady ?? client.status === 'ready').toBe(false);
    await expect.poll(() => codesOf(one)).toEqual(['disconnected']);
    await expect(save(one, 82)).rejects.toMatchObject({ code: 'save-failed' });
    await server.restart();
    await expect.poll(() => codesOf(one)).toEqual([]);
    expect([await stored(), await subscribers(), one.reported.length]).toEqual([{ 'App.port': '81' }, 1, 1]);
  });

  it('a server that hangs is an outage', async () => {
    const { server, stored } = await fleet({ tcp: true });
    const one = await instance(connect(server.port), { timeout: 1500, checkEvery: 20 });
    server.freeze();
    await expect(save(one, 81)).rejects.toThrow('no answer within');
    await expect.poll(() => codesOf(one)).toEqual(['disconnected']);
    server.thaw();
    await expect.poll(() => codesOf(one)).toEqual([]);
    await save(one, 82);
    expect(await stored()).toEqual({ 'App.port': '82' });
  });

  it('its own connection is pinged, comes back when cut, and ends with the manager', async () => {
    const { admin, server, subscribers } = await fleet({ tcp: true });
    const one = await instance(connect(server.port), { checkEvery: 20 });
    await expect.poll(() => admin.info('commandstats')).toMatch(/ping:calls=\d\d/);
    await admin.sendCommand(['CLIENT', 'KILL', 'TYPE', 'pubsub']);
    await expect.poll(subscribers).toBe(1);
    await one.manager.close();
    await expect.poll(async () => (await admin.clientList()).length).toBe(2);
    expect(one.reported).toEqual([]);
  });

  it('a refused subscription is a warning, and a key of another type is malformed', async () => {
    const { admin, server } = await fleet({ tcp: true });
    await admin.sendCommand(['ACL', 'SETUSER', 'app', 'on', '>word', '~*', '+@all', 'resetchannels']);
    const client = connect(server.port, { username: 'app', password: 'word' });
    const one = await instance(client);
    await expect.poll(() => codesOf(one)).toEqual(['watch-failed']);
    await admin.set(KEY, 'text');
    await expect(instance(client)).rejects.toMatchObject({ code: 'malformed-profile' });
  });

  it.each(['up', 'down'])('a manager that still watches keeps no process alive, while Redis is %s', async (state) => {
    const { server, subscribers } = await fleet({ tcp: true });
    const making =
      name === 'ioredis' ? 'new module.Redis(args[0])' : 'await module.createClient({ url: args[0] }).connect()';
    const code = `
      import * as module from '${name}';
      import { redisProfile } from 'varistore/redis';
      const client = (${making}).on('error', () => {});
      new ProfileManager({ profiles: [await redisProfile(client, '${KEY}', { checkEvery: 20 })], watch: true });
      process.stdin.resume().on('end', () => client.disconnect());`;
    const running = start(process.execPath, scriptArguments(code, `redis://${host}:${server.port}`), { cwd: root });
    await expect.poll(subscribers).toBe(1);
    if (state === 'down') {
      await server.kill();
      await expect.poll(() => running.errors).toContain('Redis cannot be reached');
    }
    running.child.stdin.end();
    expect(await running.ended).toMatchObject({ code: 0 });
  });
});

it.each([
  { keyPrefix: 'tenant:' },
  { lazyConnect: true },
  { enableOfflineQueue: false },
  { lazyConnect: true, enableOfflineQueue: false },
  { enableAutoPipelining: true, keyPrefix: 'tenant:' },
  { protocol: 2 },
  { replyMapping: 'resp3' },
])('works with ioredis set to %j', async (options) => {
  const { admin, server } = await fleet({ tcp: true });
  const key = (options.keyPrefix ?? '') + KEY;
  await admin.hSet(key, { 'App.port': '79' });
  const [one, other] = [await instance(ioredis(server.port, options)), await instance(ioredis(server.port, options))];
  expect(one.config.inspect('App.port')).toMatchObject({ value: 79, source: `redis:${key}` });
  for (const port of [81, 82, 83]) {
    await save(one, port);
    await portOf(other).toBe(port);
  }
  expect([await admin.hGet(key, 'App.port'), one.reported, other.reported]).toEqual(['83', [], []]);
});

it('says which clients it does not take', async () => {
  const { server } = await fleet({ tcp: true });
  const node = { host, port: server.port };
  const unsupported = [
    undefined,
    Promise.resolve(),
    new Cluster([node], { lazyConnect: true }),
    new Redis({ sentinels: [node], name: 'main', lazyConnect: true }),
    ...[four, five, six].map((module) => module.createCluster({ rootNodes: [{ socket: node }] })),
    five.createClientPool({ socket: node }),
    six.createSentinel({ name: 'main', sentinelRootNodes: [node] }),
  ];
  for (const client of unsupported)
    await expect(redisProfile(client as never, KEY)).rejects.toThrow('redis 4 to 6, or a Redis of ioredis');
  await expect(instance(CLIENTS.redis4(server.port, { legacyMode: true }))).rejects.toThrow('without legacyMode');
  const closed = await ioredis(server.port, { lazyConnect: true });
  closed.disconnect();
  await expect(instance(closed)).rejects.toThrow('client is closed');
});
