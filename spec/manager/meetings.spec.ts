// Collections where they meet other features.
import { existsSync, writeFileSync } from 'node:fs';
import { type Data, type Profile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../support/formats/editing.js';
import { file, open, read, readJson } from '../support/files.js';

const record = { r: v.record(v.integer(), { default: {} }) };
const server = v.object({ host: v.string(), port: v.integer() });
const hosts = (...names: string[]) => names.map((host) => ({ host }));

it.each([
  ['cut off', '{"r":'],
  ['emptied', ''],
])('keeps the members of a record whose file was %s', async (_how, text) => {
  const path = file('a.json', '{"r":{"a":1}}');
  const { manager, config } = open({ schema: record, profiles: [path], watch: { patience: 0, settle: 1e6 } });
  config.set('r', { a: 1, n: 2 });
  writeFileSync(path, text);
  await manager.save({ replaceBroken: true });
  expect(readJson(path)).toEqual({ r: { a: 1, n: 2 } });
});

it('follows a lower layer that changed under an unsaved set', async () => {
  const [lower, user] = [file('lower.json', '{"r":{"a":1}}'), file('user.json', '{}')];
  const { manager, config } = open({ schema: record, profiles: [lower, user] });
  config.set('r', { a: 1, n: 2 });
  writeFileSync(lower, '{"r":{"a":9}}');
  manager.reload();
  await manager.save();
  expect([config.get('r'), readJson(user).r]).toEqual([0, 1].map(() => ({ a: 9, n: 2 })));
});

it('finishes a backup before a restore that a blocking save hurries', async () => {
  const [path, copy] = [file('a.json', '{"a":1}'), file('copy.json', '{"a":99}')];
  const { manager } = open({ profiles: [path] });
  const pending = [manager.backup(copy), manager.restore(copy)];
  manager.saveSync();
  await Promise.all(pending);
  expect(read(path)).toBe('{"a":1}');
});

it("gives a profile of the user's own what others added, undeclared fields and bad items", async () => {
  const stored: Record<string, Data> = {
    l: [
      { host: 'a', pw: 1 },
      { host: 'b', port: 'x' },
    ],
  };
  const profile: Profile = {
    name: 'own',
    read: () => stored,
    writeSync: (changes) => changes.forEach(({ name, value }) => (stored[name] = value!)),
  };
  const schema = { l: v.list(server, { key: 'host', default: [] }) };
  const both = ['c', 'd'].map((host) => ({ host, ...open({ schema, profiles: [profile] }) }));
  for (const { config, host } of both) config.set('l', [...config.get('l'), { host }]);
  for (const { manager } of both) await manager.save();
  expect(stored.l).toEqual([{ host: 'a', pw: 1 }, { host: 'b', port: 'x' }, ...hosts('c', 'd')]);
});

it('keeps a copy when the repeat of a keyed item goes with it', async () => {
  const path = file('a.json', JSON.stringify({ l: hosts('a', 'b', 'a') }));
  const { manager, config } = open({ schema: { l: v.list(server, { key: 'host' }) }, profiles: [path] });
  config.set('l', hosts('b'));
  await manager.save();
  expect([readJson(path).l, existsSync(`${path}.broken`)]).toEqual([hosts('b'), true]);
});

describe('the subsections of an INI item', () => {
  const ini = editing('a.ini');
  const item = (name: string, host: string) => `[${name}]\nhost=${host}\n[${name}.auth]\npw=p${host}\n`;
  const repeated = (name: string, ...names: string[]) => names.map((host) => item(name, host)).join('');

  it('move and go with it', () => {
    const saved = ini.saved(repeated('l', 'a', 'b', 'c'), { l: hosts('c', 'a') }, { l: v.list(server) });
    expect(saved).toBe(repeated('l', 'c', 'a'));
  });

  it('are renamed with it', () => {
    const saved = ini.saved(
      repeated('l', 'a', 'b'),
      { m: hosts('b', 'a') },
      { m: v.list(server, { renamedFrom: 'l' }) },
    );
    expect(saved).toBe(repeated('m', 'b', 'a'));
  });

  it('are numbered with it', () => {
    const saved = ini.saved(item('l.0', 'a') + item('l.1', 'b'), { l: hosts('b', 'a') }, { l: v.list(server) });
    expect(saved).toBe(item('l.1', 'a') + item('l.0', 'b'));
  });
});

it('replaces the last numbered section, above a blank line', () => {
  const saved = editing('a.ini').saved('[l.0]\nhost=a\n\n', { l: hosts('n') }, { l: v.list(server) });
  expect(saved.trim()).toBe('[l.0]\nhost=n');
});

it('replaces every item of an XML list as it is renamed', () => {
  const schema = { c: { m: v.list(server, { renamedFrom: 'c.l' }) } };
  const saved = editing('a.xml').saved('<c><l host="a"/><l host="b"/></c>', { 'c.m': hosts('n') }, schema);
  expect(saved).toBe('<c><m host="n"/></c>');
});

it('keeps the text of an XML item that gets a field', () => {
  const text = (more: string) => `<c><l><s host="a"${more}>note</s></l></c>`;
  const saved = editing('a.xml').saved(text(''), { 'c.l': [{ host: 'a', port: 1 }] }, { c: { l: v.list(server) } });
  expect(saved).toBe(text(' port="1"'));
});

it('shows no secret that an INI line with a colon puts in the key of a record', () => {
  const schema = { token: v.string({ secret: true }), ...record };
  const problems = editing('a.ini').problems('[r]\ntoken:SEKRET=x\n', schema);
  expect([problems.length, JSON.stringify(problems).includes('SEKRET')]).toEqual([1, false]);
});
