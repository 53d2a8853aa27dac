import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { file, read } from '../../support/files.js';
import { script } from '../../support/processes.js';

const textOf = (a, b) => `<App>\n  <a>${a}</a>\n  <b>${b}</b>\n</App>\n`;

/** Runs a program that has `manager`, `config`, `set(name)`, which sets 2, and the path of a `backup`. */
async function ending(options, code, before = '') {
  const path = file('user.xml', textOf(1, 1));
  const program = `${before}
    const manager = new ProfileManager({ profiles: [args[0]], ...${JSON.stringify(options)} });
    const [config, backup] = [manager.configuration, args[1]];
    const set = (name) => config.set('App.' + name, '2');
    ${code}`;
  const { errors, code: status } = await script(program, path, file('backup.xml', textOf(7, 7))).ended;
  expect([status, readdirSync(dirname(path))], errors).toEqual([0, ['user.xml']]);
  return { text: read(path), errors };
}

const AUTOSAVE = { autosave: 1e6 };
const turns = (count) => `for (let turn = 0; turn < ${count}; turn++) await new Promise(setImmediate);`;

it.for([0, 1, 2, 4, 8])('lands a save that has been under way for %i turns, and frees its lock', async (count) => {
  const code = `set('a'); void manager.save(); ${turns(count)} process.exit();`;
  expect(await ending({}, code)).toEqual({ text: textOf(2, 1), errors: '' });
});

it('lands queued saves and restores in their order', async () => {
  const code = "set('a'); manager.save(); manager.restore(backup); set('b'); manager.save(); process.exit();";
  expect(await ending({}, code)).toEqual({ text: textOf(7, 2), errors: '' });
});

it('warns of a set that came after the last save, and does not write it', async () => {
  const { text, errors } = await ending({}, "set('a'); void manager.save(); set('b'); process.exit();");
  expect([text, errors]).toEqual([textOf(2, 1), expect.stringMatching(/unsaved changes to App\.b\b/)]);
});

it.for([
  ['with nothing else unsaved', "process.on('exit', () => set('a'));", '', textOf(2, 1)],
  ['beside a pending set', "set('b'); process.on('exit', () => set('a')); process.exit();", '', textOf(2, 2)],
  [
    'that is older than the manager',
    'globalThis.last = () => set("a");',
    "process.on('exit', () => last());",
    textOf(2, 1),
  ],
])("autosaves a set in the program's own exit listener, %s", async ([, code, before, text]) => {
  expect(await ending(AUTOSAVE, code, before)).toEqual({ text, errors: '' });
});

it('waits for the autosave of a set to a lower profile that cannot save at exit', async () => {
  const code = `
    const write = async ([change]) => console.error(change.name);
    const lower = { name: 'lower', read: () => ({}), write };
    manager.use([lower, args[0]]);
    set('b');
    config.set('App.a', 2, { to: lower });`;
  expect(await ending({ autosave: true }, code)).toEqual({ text: textOf(1, 2), errors: 'App.a\n' });
});

it('warns of a set in an exit listener with autosave off', async () => {
  const { text, errors } = await ending({}, "process.on('exit', () => set('a'));");
  expect([text, errors]).toEqual([textOf(1, 1), expect.stringMatching(/unsaved changes to App\.a\b/)]);
});

it.for([
  ['awaits it', 'await closing;'],
  ['ends by itself', ''],
  ['exits', 'process.exit();'],
])('autosaves a set made while close() is pending, when the program %s', async ([, end]) => {
  const code = `set('a'); const closing = manager.close(); set('b'); ${end}`;
  expect(await ending(AUTOSAVE, code)).toEqual({ text: textOf(2, 2), errors: '' });
});

it.for([
  ['autosave', AUTOSAVE, ''],
  ['a save under way', {}, 'void manager.save();'],
])('lands the earlier sets of %s when the exit comes inside a batch, and not the batch', async ([, options, save]) => {
  const code = `set('a'); ${save} config.batch(() => { set('b'); process.exit(); });`;
  expect((await ending(options, code)).text).toBe(textOf(2, 1));
});

it('autosaves the set whose handler exits', async () => {
  const code = "config.find('App.a').onChange(() => process.exit()); set('a');";
  expect(await ending(AUTOSAVE, code)).toEqual({ text: textOf(2, 1), errors: '' });
});

it.for([
  ['autosave', AUTOSAVE, ''],
  ['a save under way', {}, 'manager.save().catch(() => {});'],
])('warns where %s cannot land', async ([, options, save]) => {
  const code = `(await import('node:fs')).writeFileSync(args[0], '<App>'); set('a'); ${save} process.exit();`;
  expect(await ending(options, code)).toEqual({ text: '<App>', errors: expect.stringMatching(/App\.a|save/) });
});
