import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { file, readJson, scratch } from '../../support/files.js';
import { root, start } from '../../support/processes.js';

/** Electron 46, with a key store that answers only once the test says so: by then all have found no key file. */
const ELECTRON = `
  const go = new Promise((resolve) => process.stdin.resume().on('end', resolve));
  exports.app = { isReady: () => true, getPath: () => process.argv[2] };
  exports.safeStorage = {
    isAsyncEncryptionAvailable: async () => true,
    encryptStringAsync: async (text) => (console.log('waiting'), await go, Buffer.from('v11' + text)),
    decryptStringAsync: async (bytes) => ({ result: String(bytes).slice(3), shouldReEncrypt: false }),
  };`;

const PROGRAM = `
  import { fileProfile, ProfileManager } from './src/index.js';
  import { keyStoreCodec } from './src/electron/main.js';
  const [, , userData, name] = process.argv;
  keyStoreCodec({ convert: ['a.json'] }).then(async (codec) => {
    const manager = new ProfileManager({ profiles: [fileProfile(userData + '/settings/a.json', { codec })] });
    manager.configuration.set(name, 'here');
    await manager.save();
    console.log(manager.configuration.names().sort().join());
  });`;

it('has processes that start at once agree on one key, and keep the old file and every save', async () => {
  const folder = scratch();
  const outfile = join(folder, 'main.cjs');
  const alias = { electron: file('electron.cjs', ELECTRON, folder) };
  const stdin = { contents: PROGRAM, resolveDir: root };
  buildSync({ stdin, outfile, alias, bundle: true, platform: 'node', mainFields: ['module', 'main'] });
  file('settings/a.json', `v11${btoa('{ "old": 1 }')}`, folder);
  const run = (name: string) => start(process.execPath, [outfile, folder, name]);
  const rivals = [...'abcd'].map(run);
  await expect.poll(() => rivals.map(({ output }) => output)).toEqual(Array(4).fill('waiting\n'));
  for (const { child } of rivals) child.stdin.end();
  for (const { ended } of rivals) expect(await ended).toMatchObject({ code: 0, errors: '' });
  const last = run('e');
  last.child.stdin.end();
  expect((await last.ended).output).toBe('a,b,c,d,e,old\n');
  expect(readJson(join(folder, 'settings/varistore.key')).keys).toHaveLength(1);
});
