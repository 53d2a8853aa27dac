// A host and a mirror may come from different releases.
import * as varistore from 'varistore';
import * as bridge from 'varistore/bridge';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { file, open, read } from '../support/files.js';
import { firstRelease } from '../support/first-release.js';
import { wire } from '../support/wires.js';

const current = { ...varistore, ...bridge };
const { v } = varistore;

async function join(hostSide, host, mirrorSide, schema) {
  const { near, far, settle } = wire();
  const reported: unknown[] = [];
  hostSide.serve(host, near, { write: [''] });
  const connecting = mirrorSide.connect(far, schema, { onProblem: (problem) => reported.push(problem) });
  settle();
  return { mirror: await connecting, settle, reported };
}

const plain = ({ v }) => ({
  size: v.integer({ default: 1 }),
  zoom: v.record(v.number(), { default: {} }),
  servers: v.list(v.object({ host: v.string() }), { default: [] }),
});

it.each(['host', 'mirror'])('works both ways where the %s is of the first release', async (older) => {
  const [hostSide, mirrorSide] = older === 'host' ? [firstRelease(), current] : [current, firstRelease()];
  const host = new hostSide.Configuration(plain(hostSide));
  const { mirror, settle, reported } = await join(hostSide, host, mirrorSide, plain(mirrorSide));
  mirror.update({ zoom: { a: 2 }, servers: [{ host: 'h' }] });
  host.set('size', 5);
  settle();
  const expected = { size: 5, zoom: { a: 2 }, servers: [{ host: 'h' }] };
  expect([host.section('').value, mirror.section('').value, reported]).toEqual([expected, expected, []]);
});

it('takes a member that a new mirror sets, in a host of the first release', async () => {
  const old = firstRelease();
  const host = new old.Configuration(plain(old));
  host.set('zoom', { a: 1 });
  const { mirror, settle } = await join(old, host, current, plain(current));
  mirror.find('zoom').member('b').set(2);
  settle();
  expect(host.get('zoom')).toEqual({ a: 1, b: 2 });
});

it('refuses to edit one layer of a host of the first release, which would take it for a plain set', async () => {
  const old = firstRelease();
  const [user, workspace] = [file('user.json'), file('workspace.json')];
  const manager = new old.ProfileManager({ schema: plain(old), profiles: [user, workspace] });
  const { mirror: between, settle } = await join(old, manager.configuration, current, plain(current));
  const { mirror: beyond } = await join(current, between, current, plain(current));
  for (const mirror of [between, beyond]) {
    expect(() => mirror.set('size', 2, { to: user })).toThrow('too old');
    expect(() => mirror.find('zoom').member('a').set(2, { to: user })).toThrow('too old');
    expect(() => mirror.reset('size', { from: user })).toThrow('too old');
  }
  settle();
  expect(manager.dirty).toBe(false);
});

it('shows a mirror of the first release a merged record whole, and null, beside types that it does not know', async () => {
  const old = firstRelease();
  const path = file('a.json', '{"colours":{"red":"R"}}');
  const schema = {
    colours: v.record(v.string(), { merge: true, default: { red: 'r', green: 'g' } }),
    device: v.nullable(v.string(), { default: null }),
    at: v.tuple([v.integer(), v.integer()], { default: [0, 0] }),
  };
  const { config, manager } = open({ schema, profiles: [path] });
  const part = { colours: old.v.record(old.v.string()), device: old.v.standard(z.string().nullable()) };
  const { mirror, settle, reported } = await join(current, config, old, part);
  expect([mirror.get('colours'), mirror.get('device')]).toEqual([{ red: 'R', green: 'g' }, null]);
  mirror.set('colours', { red: 'R', green: 'G' });
  settle();
  await manager.save();
  expect([read(path), reported]).toEqual(['{"colours":{"red":"R","green":"G"}}', []]);
});
