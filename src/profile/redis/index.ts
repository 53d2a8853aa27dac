// The entry point `varistore/redis`.
import { refuseUnknownOptions } from '../../model/option-slips.js';
import { ConfigError, failure, inProfile } from '../../model/problem.js';
import type { Profile } from '../profile.js';
import type { SupportedRedisClient } from './clients/client.js';
import type { Driver } from './clients/driver.js';
import { driverFor } from './clients/driver-for.js';
import { SharedHash } from './shared-hash.js';
import { openTrouble } from './trouble.js';

export type { RedisClient } from './clients/client.js';

/** The options of `redisProfile`. Times are in milliseconds. */
export interface RedisOptions {
  /** The group that the hash holds: with `mount: 'App.Limits'`, its field `rate` is `App.Limits.rate`. */
  readonly mount?: string;
  /** The hash is never saved to. */
  readonly readonly?: boolean;
  /** For an administrator's policy: its values beat all others, and cannot be set. */
  readonly locked?: boolean;
  /** How long a read or a save waits for Redis. The default is 5000. */
  readonly timeout?: number;
  /** How often a watched hash is checked for changes that no message told of. The default is 5000. */
  readonly checkEvery?: number;
}

const KNOWN = ['mount', 'readonly', 'locked', 'timeout', 'checkEvery'];

function checkArguments({ isOpen }: Driver, key: unknown, options: RedisOptions): void {
  if (!isOpen) throw failure('invalid-use', 'the Redis client is closed; call client.connect() first');
  if (typeof key !== 'string' || key === '')
    throw failure('invalid-use', "redisProfile needs the key of a hash, such as 'myapp:settings'");
  refuseUnknownOptions(options, KNOWN, 'redisProfile');
  const isTime = (time: unknown): boolean => typeof time === 'number' && time >= 1 && time < 2 ** 31;
  if ([options.timeout, options.checkEvery].some((time) => time !== undefined && !isTime(time)))
    throw failure('invalid-use', 'timeout and checkEvery must be milliseconds, from 1 to about 24 days');
}

/**
 * Settings in a Redis hash, which many instances share. It reads the hash once, and rejects if it cannot.
 * The client, from `redis` 4 to 6 or `ioredis`, stays yours: it is never closed or reconfigured.
 * @example
 * const shared = await redisProfile(client, 'myapp:settings');
 * const manager = new ProfileManager({ schema, profiles: ['defaults.json', shared], watch: true });
 */
export async function redisProfile(
  client: SupportedRedisClient,
  key: string,
  options: RedisOptions = {},
): Promise<Profile> {
  const driver = driverFor(client);
  checkArguments(driver, key, options);
  const { mount, readonly, locked, timeout = 5000, checkEvery = 5000 } = options;
  // No client adds its prefix to a channel.
  const fullKey = driver.keyPrefix + key;
  const name = `redis:${fullKey}`;
  const hash = new SharedHash({
    driver,
    key: driver.prefixesKeys ? key : fullKey,
    channel: fullKey,
    timeout,
    checkEvery,
  });
  try {
    await hash.fetch();
  } catch (cause) {
    throw new ConfigError(inProfile(openTrouble(cause), name));
  }
  return {
    name,
    mount,
    readonly,
    locked,
    rebases: true,
    read: (context) => hash.read(context),
    write: (changes, context) => hash.write(changes, context),
    watch: (changed, context) => hash.watch(changed, context),
  };
}
