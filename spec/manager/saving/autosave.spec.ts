import fs from 'node:fs';
import { v } from 'varistore';
import { expect, it, vi } from 'vitest';
import { file, open, read, readJson } from '../../support/files.js';
import { script } from '../../support/processes.js';

const schema = { n: v.integer({ default: 0 }), auto: v.boolean({ default: false }) };

it('writes a burst of sets once', async () => {
  const path = file('a.json');
  const { manager, config } = open({ schema, profiles: [path], autosave: true });
  const saved = vi.fn();
  manager.on('save', saved);
  for (let n = 1; n <= 1000; n++) config.set('n', n);
  await expect.poll(() => manager.dirty).toBe(false);
  expect([readJson(path), saved.mock.calls.length]).toEqual([{ n: 1000 }, 1]);
});

it('saves although the changes never pause', async () => {
  const path = file('a.json');
  const { config } = open({ schema, profiles: [path], autosave: 100 });
  await expect.poll(() => (config.set('n', config.get('n') + 1), fs.existsSync(path))).toBe(true);
});

it.each([
  ['ends by itself', ''],
  ['calls process.exit()', 'process.exit();'],
  ['exits during a save', "void manager.save(); manager.configuration.set('b', '2'); process.exit();"],
])('lands what is pending when the program %s', async (_how, end) => {
  const path = file('a.ini', 'a=0\nb=0\n');
  const code = `const manager = new ProfileManager({ profiles: args, autosave: 1e6 }); manager.configuration.set('a', '1'); ${end}`;
  expect((await script(code, path).ended).errors).toBe('');
  expect(read(path)).toBe(end.includes("'b'") ? 'a=1\nb=2\n' : 'a=1\nb=0\n');
});

it('warns a program that ends without saving', async () => {
  const { errors } = await script(
    "globalThis.m = new ProfileManager({ profiles: args }); m.configuration.set('a', '1');",
    file('a.ini'),
  ).ended;
  expect(errors).toMatch(/ended with unsaved changes to a; await save\(\)/);
});

it('reports a failure as a problem, and tries again', async () => {
  const path = file('a.json');
  const { manager, config, reported } = open({ schema, profiles: [path], autosave: 0 });
  vi.spyOn(fs, 'renameSync').mockImplementationOnce(() => {
    throw new Error('no space');
  });
  config.set('n', 1);
  await expect.poll(() => manager.dirty).toBe(false);
  expect(reported).toMatchObject([{ code: 'save-failed', message: expect.stringContaining('no space') }]);
});

it('is on only while its variable is true', async () => {
  const [off, on] = [file('a.json', '{}'), file('a.json', '{}')];
  const idle = open({ schema, profiles: [off], autosave: 'auto' });
  idle.config.set('n', 1);
  await idle.manager.close();
  const { manager, config } = open({ schema, profiles: [on], autosave: 'auto', watch: true });
  config.set('n', 1);
  fs.writeFileSync(on, '{"auto":"yes"}');
  await expect.poll(() => manager.dirty).toBe(false);
  expect([read(off), read(on)]).toEqual(['{}', '{"auto":"yes","n":1}']);
});
