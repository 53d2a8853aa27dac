import { v } from 'varistore';
import { expect, it } from 'vitest';
import { codesOf, fleet, KEY } from '../../support/redis.js';

const server = v.object({ host: v.string(), port: v.integer() });
const schema = {
  R: v.record(v.integer(), { default: {} }),
  K: v.list(server, { key: 'host', default: [] }),
  L: v.list(server, { default: [] }),
};
const at = (host, port = 1) => ({ host, port });
const [a, b, bad] = [at('a'), at('b'), at('bad', 'oops')].map((item) => ({ ...item, pw: `pw-${item.host}` }));
const change = ({ config }, name, make) => config.set(name, make(config.get(name)));

async function hash(fields) {
  const all = await fleet();
  for (const [name, value] of Object.entries(fields)) await all.admin.hSet(KEY, name, JSON.stringify(value));
  return {
    ...all,
    blind: () => all.instance({ schema, watch: false }),
    held: async (name) => JSON.parse((await all.stored())[name]),
  };
}

it.for([true, false])('keeps every member that rivals add at once, in one field each (watch: %s)', async (watch) => {
  const { instance, stored, held } = await hash({});
  const rivals = await Promise.all([...'abcdefgh'].map(() => instance({ schema, watch })));
  await Promise.all(
    rivals.map(async (rival, id) => {
      for (let n = 0; n < 50; n++) {
        change(rival, 'R', (R) => ({ ...R, [`${id}-${n}`]: n }));
        if (n % 10 === 0) change(rival, 'K', (K) => [...K, at(`${id}-${n}`)]);
        await rival.manager.save();
      }
    }),
  );
  const [R, K] = [await held('R'), await held('K')];
  expect([Object.keys(R).length, K.length, Object.keys(await stored()).sort()]).toEqual([400, 40, ['K', 'R']]);
  if (!watch) return;
  await expect
    .poll(() => rivals.map(({ config }) => [config.get('R'), config.get('K')]))
    .toEqual(Array(8).fill([R, K]));
});

it("keeps a rival's change and removal, and lets the later change of a member win", async () => {
  const { blind, held } = await hash({ R: { gone: 1, changed: 1, both: 1, mine: 1 } });
  const [one, two] = [await blind(), await blind()];
  one.config.set('R', { changed: 2, both: 2, mine: 1 });
  two.config.set('R', { gone: 1, changed: 1, both: 3 });
  await one.manager.save();
  await two.manager.save();
  expect([await held('R'), two.config.get('R')]).toEqual(Array(2).fill({ changed: 2, both: 3 }));
});

it('keeps a member that was added by hand, with no new revision', async () => {
  const { admin, blind, held } = await hash({});
  const one = await blind();
  one.config.set('R', { first: 1 });
  await one.manager.save();
  await admin.hSet(KEY, 'R', '{"first":1,"byHand":2}');
  change(one, 'R', (R) => ({ ...R, second: 3 }));
  await one.manager.save();
  expect(await held('R')).toEqual({ first: 1, byHand: 2, second: 3 });
});

it("keeps an unsaved member when a rival's save arrives", async () => {
  const { instances, held } = await hash({ R: { old: 1 } });
  const [one, two] = await instances(2, { schema });
  change(one, 'R', (R) => ({ ...R, one: 2 }));
  change(two, 'R', (R) => ({ ...R, two: 3 }));
  await two.manager.save();
  await expect.poll(() => one.config.get('R')).toEqual({ old: 1, one: 2, two: 3 });
  await one.manager.save();
  expect(await held('R')).toEqual({ old: 1, one: 2, two: 3 });
});

it.for(['K', 'L'])('keeps undeclared fields with their own items in the list %s', async (name) => {
  const { blind, held } = await hash({ [name]: [a, b] });
  const one = await blind();
  change(one, name, ([x, y]) => [{ ...y, port: 2 }, x]);
  await one.manager.save();
  expect(await held(name)).toEqual([{ ...b, port: 2 }, a]);
  change(one, name, ([x]) => [x, at('new', 3)]);
  await one.manager.save();
  expect(await held(name)).toEqual([{ ...b, port: 2 }, at('new', 3)]);
});

it('skips and reports a bad keyed item, and leaves it stored', async () => {
  const { blind, held } = await hash({ K: [a, bad, b] });
  const one = await blind();
  expect(one.config.get('K')).toEqual([at('a'), at('b')]);
  change(one, 'K', (K) => [...K, at('new')]);
  await one.manager.save();
  expect([await held('K'), codesOf(one)]).toEqual([[a, bad, b, at('new')], ['invalid-value']]);
});

it("keeps a record's good entries beside a bad one", async () => {
  const { blind, held } = await hash({ R: { a: 1, b: 'oops', c: 3 } });
  const one = await blind();
  change(one, 'R', (R) => ({ ...R, d: 4 }));
  await one.manager.save();
  expect(await held('R')).toMatchObject({ a: 1, c: 3, d: 4 });
});
