import { chmodSync, cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { file, read, scratch } from '../../support/files.js';
import { root, start } from '../../support/processes.js';

it('saves after a service has given up root, although only root can read the package', async () => {
  const folder = scratch();
  for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(folder, name), { recursive: true });
  const path = file('a.xml', '<A><n>0</n></A>');
  chmodSync(dirname(path), 0o777);
  chmodSync(path, 0o666);
  const code = `import { ProfileManager } from './dist/index.js';
    const manager = new ProfileManager({ profiles: [process.argv[2]] });
    if (process.getuid() === 0) process.setuid(65534);
    manager.configuration.set('A.n', '1');
    await manager.save();`;
  const { errors } = await start(process.execPath, [file('main.mjs', code, folder), path]).ended;
  expect([errors, read(path)]).toEqual(['', '<A><n>1</n></A>']);
});

it.each([
  ['a.yaml', 'n: a\n', 'utf-8'],
  ['a.toml', 'n = "a"\n', 'utf-8'],
  ['a.ini', 'n=a\n', 'windows-1251'],
])('opens and saves %s when root was given up before the first manager', async (name, text, encoding) => {
  const folder = scratch();
  for (const each of [
    'dist',
    'package.json',
    'node_modules/yaml',
    'node_modules/iconv-lite',
    'node_modules/safer-buffer',
  ])
    cpSync(join(root, each), join(folder, each), { recursive: true });
  const path = file(name, text);
  chmodSync(dirname(path), 0o777);
  chmodSync(path, 0o666);
  const code = `import { fileProfile, ProfileManager } from './dist/index.js';
    if (process.getuid() === 0) process.setuid(65534);
    const manager = new ProfileManager({ profiles: [fileProfile(process.argv[2], { encoding: process.argv[3] })] });
    manager.configuration.set('n', 'b');
    await manager.save();`;
  const { errors } = await start(process.execPath, [file('main.mjs', code, folder), path, encoding]).ended;
  expect([errors, read(path)]).toEqual(['', text.replace('a', 'b')]);
});
