import { failure } from '../../../model/problem.js';
import type { IoredisClient, Redis4Client, SupportedRedisClient } from './client.js';
import type { Driver } from './driver.js';
import { IoredisDriver } from './ioredis-driver.js';
import { NodeRedisDriver } from './node-redis-driver.js';

const UNSUPPORTED =
  'redisProfile needs a client from createClient of redis 4 to 6, or a Redis of ioredis, and not a promise of one, ' +
  'a cluster, a sentinel or a pool';

/** Tells the clients apart by their shape, so that neither package has to be installed. */
export function driverFor(client: SupportedRedisClient): Driver {
  const members = Object(client) as Partial<Record<string, unknown>>;
  const has = (...methods: string[]): boolean => methods.every((name) => typeof members[name] === 'function');
  if (typeof members.status === 'string' && has('call', 'duplicate') && !members.isCluster) {
    const ioredis = client as IoredisClient;
    if (!ioredis.options.sentinels) return new IoredisDriver(ioredis);
  }
  if (typeof members.isReady === 'boolean' && has('sendCommand', 'duplicate', 'unref')) {
    const redis = client as Redis4Client;
    if (redis.options?.legacyMode) throw failure('invalid-use', 'redisProfile needs a client without legacyMode');
    return new NodeRedisDriver(redis);
  }
  throw failure('invalid-use', UNSUPPORTED);
}
