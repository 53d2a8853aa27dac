import { v } from 'varistore';
import { redisProfile } from 'varistore/redis';
import { expect, it } from 'vitest';
import { cases, keptOf } from '../../support/arbitrary/schemas.js';
import { open } from '../../support/files.js';
import { fleet, KEY } from '../../support/redis.js';

it('reads back any value of any type, also after a second save', async () => {
  const { admin } = await fleet();
  for (const [at, { type, code, values }] of cases(300).entries()) {
    const load = async () => open({ schema: { x: type }, profiles: [await redisProfile(admin, `${KEY}:${at}`)] });
    for (const value of values) {
      const { manager, config } = await load();
      const kept = keptOf(config, 'x', value);
      if (kept === undefined) continue;
      await manager.save();
      const again = await load();
      expect([again.config.get('x'), again.reported], code).toEqual([kept, []]);
    }
  }
});

it('spells null and the forms of a union as documented, and leaves a bad member', async () => {
  const { admin, stored } = await fleet();
  const [text, size] = [v.nullable(v.string()), v.union([v.integer(), v.string()])];
  const schema = { a: text, b: text, c: size, d: size, m: v.record(v.integer(), { merge: true }) };
  await admin.hSet(KEY, 'm', '{"bad":"x"}');
  const { manager, config } = open({ schema, profiles: [await redisProfile(admin, KEY)] });
  config.update({ a: null, b: 'null', c: 5, d: '5', m: { good: 1 } });
  await manager.save();
  expect(await stored()).toEqual({ a: 'null', b: '"null"', c: '5', d: '"5"', m: '{"good":1,"bad":"x"}' });
});
