// Sets of one record or keyed list that cross on the wire are joined member by member.
import { Configuration, v } from 'varistore';
import { expect, it } from 'vitest';
import { stored } from '../support/formats/stores.js';
import { annotated, formats } from '../support/formats/trees.js';
import { heardBy, mirrorOf, settle } from '../support/wires.js';

const server = v.object({ host: v.string(), port: v.integer() });
const at = (host, port = 1) => ({ host, port });
const schema = {
  App: {
    R: v.record(v.integer(), { default: { old: 1 }, max: 4 }),
    K: v.list(server, { key: 'host', default: [at('a'), at('b')] }),
    L: v.list(server, { default: [at('a')] }),
  },
};
const change = (config, name, make) => config.set(name, make(config.get(name)));

async function mirrors(host = new Configuration(schema)) {
  const links = await Promise.all([1, 2].map(() => mirrorOf(host, schema, { write: [''] })));
  const [one, two] = links.map(({ mirror }) => mirror);
  /** Delivers every message, and gives the value that all sides then have. */
  const agreed = (name) => {
    settle(...links.flatMap(({ near, far }) => [near, far]));
    expect([one.get(name), two.get(name)]).toEqual([host.get(name), host.get(name)]);
    expect(links.flatMap(({ reported }) => reported)).toEqual([]);
    return host.get(name);
  };
  return { host, one, two, agreed };
}

it('keeps the key that each side adds to a record', async () => {
  const { host, one, two, agreed } = await mirrors();
  for (const [key, side] of Object.entries({ host, one, two })) change(side, 'App.R', (R) => ({ ...R, [key]: 2 }));
  expect(agreed('App.R')).toEqual({ old: 1, host: 2, one: 2, two: 2 });
});

it('does not bring back a key that another side has removed', async () => {
  const { one, two, agreed } = await mirrors();
  one.set('App.R', {});
  change(two, 'App.R', (R) => ({ ...R, two: 2 }));
  expect(agreed('App.R')).toEqual({ two: 2 });
});

it("lets the last change of a member win, and never takes back a mirror's own meanwhile", async () => {
  const { host, one, agreed } = await mirrors();
  for (const mine of [2, 3, 4]) change(one, 'App.R', (R) => ({ ...R, mine }));
  host.set('App.R', { old: 5, mine: 5 });
  const heard = heardBy(one.find('App.R'));
  expect(agreed('App.R')).toEqual({ old: 5, mine: 4 });
  expect(heard).toEqual([{ old: 5, mine: 4 }]);
});

it('lets a set win whole where the members together would break the type', async () => {
  const { host, one, agreed } = await mirrors();
  host.set('App.R', { old: 1, a: 2, b: 2 });
  one.set('App.R', { old: 1, c: 3, d: 3 });
  expect(agreed('App.R')).toEqual({ old: 1, c: 3, d: 3 });
});

it('keeps what each side adds to, changes in and removes from a keyed list', async () => {
  const { host, one, two, agreed } = await mirrors();
  host.set('App.K', [at('b')]);
  change(one, 'App.K', (K) => [...K, at('one')]);
  change(two, 'App.K', (K) => K.with(1, at('b', 2)));
  expect(agreed('App.K')).toEqual([at('b', 2), at('one')]);
});

it('replaces a list with no key whole', async () => {
  const { host, one, agreed } = await mirrors();
  change(host, 'App.L', (L) => [...L, at('host')]);
  change(one, 'App.L', (L) => [...L, at('one')]);
  expect(agreed('App.L')).toEqual([at('a'), at('one')]);
});

it.for(formats)("saves only a mirror's changes to $name, and fields stay with their items", async (format) => {
  const [a, b, bad] = [at('a'), at('b'), at('bad', 'oops')].map(annotated);
  const user = stored(format, { R: { old: 1 }, K: [a, b, bad], L: [a, b] });
  const { manager, config } = user.open({ schema });
  const { one, agreed } = await mirrors(config);
  change(one, 'App.R', (R) => ({ ...R, mine: 2 }));
  for (const name of ['App.K', 'App.L']) change(one, name, (list) => list.toReversed());
  agreed('App.R');
  user.edit({ R: { old: 1, theirs: 3 } });
  await manager.save();
  expect(user.held()).toEqual({ R: { old: 1, theirs: 3, mine: 2 }, K: [b, a, bad], L: [b, a] });
  expect(agreed('App.R')).toEqual(user.held().R);
});
