import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/files.js';
import { root, start } from '../support/processes.js';

// In a process of its own, as conf asks for the home folder when it is loaded.
const PROGRAM = `
  const stores = [(await import('conf16')).default, (await import('varistore/conf')).default];
  Object.defineProperty(process, 'platform', { value: process.argv[1] });
  const variants = [{}, { projectSuffix: '' }, { projectSuffix: 'x', configName: 'sub/b', fileExtension: '.yml' },
    { fileExtension: '' }, { projectName: '@scope/name' }, { projectName: '' }, { configName: '../out' }];
  const pathOf = (Store, options) => {
    try { return new Store({ projectName: 'notes', ...options }).path; } catch (error) { return error.name; }
  };
  console.log(JSON.stringify(stores.map((Store) => variants.map((options) => pathOf(Store, options)))));`;

test.each([
  ['linux', undefined, '.config/notes-nodejs'],
  ['linux', 'XDG_CONFIG_HOME', 'other/notes-nodejs'],
  ['darwin', 'XDG_CONFIG_HOME', 'Library/Preferences/notes-nodejs'],
  ['win32', undefined, 'AppData/Roaming/notes-nodejs/Config'],
  ['win32', 'APPDATA', 'other/notes-nodejs/Config'],
])("the paths on %s with %s are conf's", async (platform, variable, folder) => {
  const home = scratch();
  const env = { HOME: home, USERPROFILE: home, ...(variable && { [variable]: join(home, 'other') }) };
  const args = ['--input-type=module', '-e', PROGRAM, platform];
  const { output, errors } = await start(process.execPath, args, { cwd: root, env }).ended;
  expect(errors).toBe('');
  const [theirs, ours] = JSON.parse(output);
  expect(ours).toEqual(theirs);
  expect(ours[0]).toBe(join(home, folder, 'config.json'));
});
