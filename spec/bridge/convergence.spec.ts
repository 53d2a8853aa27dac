import fc from 'fast-check';
import { ConfigError, type Configuration, type Profile, ProfileManager } from 'varistore';
import { expect, it } from 'vitest';
import { heardBy, mirrorOf, schema, settle } from '../support/wires.js';

const name = fc.constantFrom('Look.size', 'Range.low', 'Range.high');
const value = fc.integer({ min: 1, max: 12 });
const edit = fc.record({ name, value: fc.option(value), persist: fc.boolean() });
const values = fc.dictionary(name, value, { maxKeys: 2, noNullPrototype: true });
const step = fc.oneof(
  { weight: 5, arbitrary: fc.record({ side: fc.nat(3), edits: fc.array(edit, { minLength: 1, maxLength: 3 }) }) },
  { weight: 6, arbitrary: fc.record({ deliver: fc.nat(5) }) },
  fc.record({ outside: values, locked: fc.oneof(fc.constant({}), values) }),
  fc.record({ call: fc.constantFrom('saveSync', 'revert') }),
);

function commit(side: Configuration<typeof schema>, edits: (typeof edit extends fc.Arbitrary<infer T> ? T : never)[]) {
  try {
    side.batch(() => {
      for (const { name, value, persist } of edits) {
        if (value === null) side.reset(name);
        else side.set(name, value, { persist });
      }
    });
  } catch (thrown) {
    if (!(thrown instanceof ConfigError) || !['locked', 'invalid-value'].includes(thrown.code)) throw thrown;
  }
}

it("ends with every side equal and breaks no group's check, in any order of edits, reloads, saves and messages", async () => {
  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
    const held: Record<'user' | 'policy', Record<string, never>> = { user: {}, policy: {} };
    const user: Profile = {
      name: 'user',
      read: () => held.user,
      writeSync(changes) {
        for (const { name, value } of changes) {
          if (value === undefined) delete held.user[name];
          else held.user[name] = value as never;
        }
      },
    };
    const policy: Profile = { name: 'policy', locked: true, read: () => held.policy };
    const manager = new ProfileManager({ schema, profiles: [user, policy], onProblem() {} });
    const host = manager.configuration;
    const links = await Promise.all([1, 2, 3].map(() => mirrorOf(host, schema, { write: [''] })));
    const sides = [host, ...links.map(({ mirror }) => mirror)];
    const ends = links.flatMap(({ near, far }) => [near, far]);
    const ranges = sides.map((side) => heardBy(side.section('Range')));

    for (const each of steps) {
      if ('edits' in each) commit(sides[each.side]!, each.edits);
      else if ('deliver' in each) ends[each.deliver]!.deliver();
      else if ('call' in each) manager[each.call]();
      else {
        Object.assign(held, { user: { ...each.outside }, policy: each.locked });
        manager.reload();
      }
    }
    settle(...ends);

    for (const { mirror } of links) {
      expect(mirror.names().map((name) => mirror.inspect(name))).toEqual(
        mirror.names().map((name) => host.inspect(name)),
      );
    }
    expect(ranges.flat().filter(({ low, high }) => low > high)).toEqual([]);
    await manager.close();
  });
  await fc.assert(property, { seed: 20_240_611, numRuns: 400 });
});
