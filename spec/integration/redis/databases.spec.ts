import { describe, expect, it, onTestFinished, vi } from 'vitest';
import layout from '../../fixtures/redis-layout.json' with { type: 'json' };
import { firstRelease } from '../../support/first-release.js';
import { fleet, KEY } from '../../support/redis.js';

function save({ config, manager }, name: string, value: unknown) {
  config.set(name, value);
  return manager.save();
}

/** A server whose database 1 holds a copy of the hash in database 0. */
async function copied() {
  const site = await fleet();
  await site.admin.hSet(KEY, layout);
  await site.admin.copy(KEY, KEY, { DB: 1 });
  const calls = async (command: string) =>
    Number(new RegExp(`_${command}:calls=(\\d+)`).exec(await site.admin.info('commandstats'))?.[1] ?? 0);
  return { ...site, calls };
}

function portsSeenBy({ config }) {
  const seen: number[] = [];
  config.find('App.port').onChange((port: number) => seen.push(port));
  return seen;
}

describe('a copy of the hash in another database', () => {
  it.each([
    [0, 1],
    [1, 0],
  ])('is saved to in %i, which is neither applied nor stored in %i', async (other, own) => {
    const { instances } = await copied();
    const [there, neighbour] = await instances(2, { client: { database: other } });
    const [here, peer] = await instances(2, { client: { database: own } });
    const seen = [here, peer].map(portsSeenBy);
    for (const port of [81, 82]) await save(there, 'App.port', port);
    await save(there, 'App.color', 'theirs');
    await expect.poll(() => neighbour.config.get('App.color')).toBe('theirs');
    await save(peer, 'App.title', 'ours');
    await expect.poll(() => here.config.get('App.title')).toBe('ours');
    await save(here, 'App.debug', false);
    const stored = await here.client.hGetAll(KEY);
    expect([seen, stored['App.port'], stored['App.color']]).toEqual([[[], []], '8080', undefined]);
    expect([here, peer, there].flatMap(({ reported }) => reported)).toEqual([]);
  });

  it('does not mislead an instance that may not use HGET', async () => {
    const { admin, instances } = await copied();
    await admin.sendCommand(['ACL', 'SETUSER', 'reader', 'on', '>word', '~*', '&*', '+hgetall', '+subscribe', '+ping']);
    const [reader] = await instances(1, { client: { username: 'reader', password: 'word' } });
    const [[here], [there]] = [await instances(1), await instances(1, { client: { database: 1 } })];
    const seen = portsSeenBy(reader);
    await save(there, 'App.port', 81);
    await save(here, 'App.port', 82);
    await expect.poll(() => seen).toEqual([82]);
    expect(reader.reported).toEqual([]);
  });
});

it('applies each save of a burst by itself, and reads the hash for none', async () => {
  const { calls, instances } = await copied();
  const [saver, watcher] = await instances(2);
  const [seen, reads] = [portsSeenBy(watcher), await calls('hgetall')];
  const ports = Array.from({ length: 200 }, (_, at) => at + 1);
  for (const port of ports) await save(saver, 'App.port', port);
  await expect.poll(() => seen).toEqual(ports);
  expect(await calls('hgetall')).toBe(reads);
});

it('waits for the message of a save that its database shows already', async () => {
  const { admin, calls, instances } = await copied();
  const [watcher] = await instances(1);
  const [seen, reads] = [portsSeenBy(watcher), await calls('hgetall')];
  const send = vi.spyOn(watcher.client, 'sendCommand');
  const [first, second] = ['k3x9q0m2ab:42:first', 'k3x9q0m2ab:43:second'];
  await admin.hSet(KEY, { 'App.port': '82', varistoreRevision: second });
  await admin.publish(KEY, `${layout.varistoreRevision} ${first} {"set":[["App.port","81"]],"remove":[]}`);
  await expect.poll(() => send.mock.settledResults).toMatchObject([{ value: second }]);
  await admin.publish(KEY, `${first} ${second} {"set":[["App.port","82"]],"remove":[]}`);
  await expect.poll(() => seen).toEqual([81, 82]);
  expect(await calls('hgetall')).toBe(reads);
});

it('works beside the first release in both directions, and is not misled by one in another database', async () => {
  const released = firstRelease();
  const { instances, server, subscribers } = await copied();
  const old = async (database: number) => {
    const profile = await released.redisProfile(await server.connect({ database }), KEY, { checkEvery: 3_600_000 });
    const schema = { App: { port: released.v.integer() } };
    const manager = new released.ProfileManager({ schema, profiles: [profile], watch: true });
    onTestFinished(() => manager.close());
    return { manager, config: manager.configuration };
  };
  const [[current], beside] = [await instances(1), await old(0)];
  await expect.poll(subscribers).toBe(2);
  const seen = portsSeenBy(current);
  await save(current, 'App.port', 81);
  await expect.poll(() => beside.config.get('App.port')).toBe(81);
  await save(beside, 'App.port', 82);
  await expect.poll(() => seen).toEqual([81, 82]);
  await beside.manager.close();

  await current.client.copy(KEY, KEY, { DB: 1, REPLACE: true });
  await save(await old(1), 'App.port', 1);
  await save(await old(0), 'App.port', 83);
  await expect.poll(() => seen).toEqual([81, 82, 83]);
});
