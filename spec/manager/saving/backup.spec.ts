import { writeFileSync } from 'node:fs';
import { v } from 'varistore';
import { expect, it, vi } from 'vitest';
import { file, open, read, valuesOf } from '../../support/files.js';

const schema = { A: { a: v.integer({ default: 0 }), b: v.integer({ default: 0 }), c: v.integer({ default: 0 }) } };
const TEXT = '<A><!-- c --><a>1</a></A>';

it('restores a backup byte for byte, drops earlier sets, and dispatches the difference', async () => {
  const [path, copy] = [file('a.xml', TEXT), file('deep/a.bak')];
  const { manager, config } = open({ schema, profiles: [path] });
  await manager.backup(copy);
  config.set('A.a', 2);
  await manager.save();
  config.set('A.b', 3);
  config.set('A.c', 4, { persist: false });
  const heard = vi.fn();
  config.on('change', heard);
  await manager.restore(copy);
  expect([read(path), manager.dirty, heard.mock.calls.length]).toEqual([TEXT, false, 1]);
  expect(valuesOf(config)).toEqual({ 'A.a': 1, 'A.b': 0, 'A.c': 4 });
});

it.each([
  [undefined, 'missing-profile'],
  ['<A><a>', 'malformed-profile'],
  ['<A><a>x</a></A>', 'invalid-value'],
  ['<Other><x>1</x></Other>', 'unknown-variable'],
])('refuses to restore %j, and changes nothing', async (content, code) => {
  const [path, copy] = [file('a.xml', TEXT), file('a.bak', content)];
  const { manager, config } = open({ schema, profiles: [path] });
  config.set('A.b', 3);
  await expect(manager.restore(copy)).rejects.toMatchObject({ code, message: expect.stringContaining(copy) });
  expect([read(path), config.get('A.b')]).toEqual([TEXT, 3]);
});

it('keeps a broken file out of a backup, and aside on a restore', async () => {
  const [path, copy] = [file('a.xml', TEXT), file('a.bak', TEXT)];
  const { manager } = open({ schema, profiles: [path] });
  writeFileSync(path, '<A>');
  await expect(manager.backup(copy)).rejects.toMatchObject({ code: 'malformed-profile' });
  await manager.restore(copy);
  expect([read(path), read(`${path}.broken`)]).toEqual([TEXT, '<A>']);
});

it("refuses a backup that breaks a group's check, and takes its own of names that it does not know", async () => {
  const Range = v.group({ low: v.integer({ default: 1 }) }, { check: ({ low }) => (low > 9 ? 'too high' : undefined) });
  const [path, copy] = [file('a.json', '{"other":1}'), file('a.bak')];
  const { manager, config } = open({ schema: { Range }, profiles: [path] });
  await expect(manager.restore(file('b.bak', '{"Range":{"low":50}}'))).rejects.toThrow(/b\.bak:1:11: .*too high/);
  await manager.backup(copy);
  config.set('Range.low', 2);
  await manager.save();
  await manager.restore(copy);
  expect(read(path)).toBe('{"other":1}');
});
