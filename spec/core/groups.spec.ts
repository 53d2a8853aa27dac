import { Configuration, fileProfile, v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read, readJson, thrownBy } from '../support/files.js';
import { heardBy, mirrored } from '../support/wires.js';

const schema = v.from({ Window: { width: 1, 'width.unit': 'px', title: v.string(), Place: { x: 0, y: 0 } }, on: true });
const defaults = { width: 1, 'width.unit': 'px', title: undefined, Place: { x: 0, y: 0 } };

it('gets, sets and resets a group, each as one commit', () => {
  const config = new Configuration(schema);
  const heard = heardBy(config.section('Window'));
  config.set('Window', { 'width.unit': 'em', Place: { x: 2 } });
  expect(config.get('Window')).toBe(config.section('Window').value);
  config.set('', { ...config.get(''), on: false });
  config.reset('Window');
  expect(heard).toEqual([{ ...defaults, 'width.unit': 'em', Place: { x: 2, y: 0 } }, defaults]);
  expect(config.get('on')).toBe(false);
  config.reset('');
  expect(config.get('')).toEqual({ Window: defaults, on: true });
});

it.each([
  [{ width: 2, widht: 3 }, /Window\.widht is not a variable.*Window\.width/],
  [{ width: 2, widht: undefined }, /Window\.widht is not a variable/],
  [{ width: 2, Place: { x: 'far' } }, /Window\.Place\.x/],
  [{ width: 2, Place: 3 }, /Window\.Place is a group/],
])('changes nothing for %j', (values, message) => {
  const config = new Configuration(schema);
  expect(() => config.set('Window', values as never)).toThrow(message);
  expect(config.get('Window')).toEqual(defaults);
});

it('lets a variable win over a group of its name', () => {
  const config = new Configuration(v.from({ 'A.b': 1, A: { b: { c: 2 } } }));
  config.update({ 'A.b': 3, 'A.b.c': 4 });
  config.reset('A.b');
  expect([config.get('A.b'), config.get('A.b.c')]).toEqual([1, 4]);
});

it('saves only what was given to keep, and nothing beside a locked variable', async () => {
  const path = file('user.json', '{}');
  const policy = fileProfile(file('policy.json', '{ "on": false }'), { locked: true });
  const { manager, config } = open({ schema, profiles: [fileProfile(path), policy] });
  config.set('Window', { width: 2 });
  config.set('Window', { Place: { x: 3 } }, { persist: false });
  expect(thrownBy(() => config.set('', { Window: { width: 9 }, on: true })).code).toBe('locked');
  await manager.save();
  expect(readJson(path)).toEqual({ Window: { width: 2 } });
  config.reset('');
  await manager.save();
  expect(read(path)).not.toContain('width');
  expect(config.get('on')).toBe(false);
});

it('sets and resets a group with no schema, where get gives only text', () => {
  const config = new Configuration();
  config.set('A', { b: '1', 'b.p': '2', C: { d: '3' } });
  expect(['', 'A', 'A.b', 'A.C.d'].map((name) => config.get(name))).toEqual([undefined, undefined, '1', '3']);
  config.reset('A.b');
  config.reset('A.b');
  expect(config.names()).toEqual(['A.b.p', 'A.C.d']);
  config.reset('A');
  expect(config.names()).toEqual([]);
  const loop: Record<string, object> = {};
  loop.loop = loop;
  expect(thrownBy(() => config.set('A', loop as never)).code).toBe('limit-exceeded');
});

it('keeps a mirror to what it may read and write', async () => {
  const { host, mirror, settle } = await mirrored({ write: ['Range', 'Account.user'] });
  host.set('Account', { user: 'ann', token: 'kept' });
  mirror.set('Range', { low: 20, high: 30 });
  settle();
  expect(mirror.get('Account')).toEqual({ user: 'ann' });
  expect(thrownBy(() => mirror.set('Account', { user: 'bob', token: 'x' })).code).toBe('forbidden');
  expect(thrownBy(() => mirror.reset('')).code).toBe('forbidden');
  mirror.reset('Account');
  settle();
  expect(host.get('')).toMatchObject({ Range: { low: 20, high: 30 }, Account: { user: 'guest', token: 'kept' } });
});
