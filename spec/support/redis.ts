import { type ManagerOptions, type Schema, v } from 'varistore';
import { type RedisOptions, redisProfile } from 'varistore/redis';
import { expect, onTestFinished } from 'vitest';
import { open } from './files.js';
import { startRedis } from './redis-server.mjs';

export const KEY = 'app:settings';

export const schema = {
  App: {
    port: v.integer({ default: 80, min: 1, max: 65535 }),
    title: v.string({ default: 'untitled' }),
    debug: v.boolean({ default: false }),
    hosts: v.list(v.string(), { default: [] }),
    limits: v.record(v.integer(), { default: {} }),
    token: v.string({ secret: true, min: 8 }),
    color: v.string({ renamedFrom: 'App.colour' }),
  },
};

/** Longer than any test, so that only a message or a reconnect can bring a change. */
const NEVER = 3_600_000;

interface Setup extends Partial<ManagerOptions<Schema | undefined>> {
  redis?: RedisOptions;
  client?: object;
}

/** A server that ends with the test, a client for looking at it, and the makers of instances. */
export async function fleet({ tcp = false } = {}) {
  const server = await startRedis({ tcp });
  onTestFinished(() => server.stop());
  const admin = await server.connect();
  const subscribers = async (): Promise<number> => (await admin.pubSubNumSub(KEY))[KEY];
  const instance = async (setup: Setup = {}) => {
    const { redis, client: clientOptions, ...options } = setup;
    const client = await server.connect(clientOptions);
    const profile = await redisProfile(client, KEY, { checkEvery: NEVER, ...redis });
    const all = { schema, profiles: [profile], watch: true, ...options } as ManagerOptions<typeof schema>;
    return { client, profile, ...open(all) };
  };
  return {
    server,
    admin,
    instance,
    subscribers,
    /** The fields of the hash, without its revision. */
    async stored() {
      const fields = Object.entries(await admin.hGetAll(KEY));
      return Object.fromEntries(fields.filter(([name]) => name !== 'varistoreRevision'));
    },
    /** Instances that have subscribed, and have made the read that follows on that. */
    async instances(count: number, setup: Setup = {}) {
      const reads = async () => Number(/hgetall:calls=(\d+)/.exec(await admin.info('commandstats'))?.[1] ?? 0);
      const before = await reads();
      const all = await Promise.all(Array.from({ length: count }, () => instance(setup)));
      await expect.poll(reads).toBeGreaterThanOrEqual(before + 2 * count);
      await Promise.all(all.map(({ client }) => client.ping()));
      return all;
    },
  };
}

export const codesOf = ({ manager }: { manager: { problems: readonly { code: string }[] } }) =>
  manager.problems.map(({ code }) => code);
