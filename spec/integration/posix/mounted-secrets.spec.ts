import { existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { envProfile, folderProfile, v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, scratch, valuesOf } from '../../support/files.js';

const schema = { user: v.string(), token: v.string(), extra: v.string() };

/** Publishes a version as Kubernetes does, but leaves linking new names to the caller. */
function publish(folder: string, version: number, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) file(`..v${version}/${name}`, text, folder);
  symlinkSync(`..v${version}`, join(folder, '..data_tmp'));
  renameSync(join(folder, '..data_tmp'), join(folder, '..data'));
  if (existsSync(join(folder, `..v${version - 1}`))) rmSync(join(folder, `..v${version - 1}`), { recursive: true });
}

it.each([true, { poll: 20 }])('takes each swap of a folder as one commit, with watch: %j', async (watch) => {
  const folder = scratch();
  publish(folder, 0, { user: 'u0', token: 't0' });
  for (const name of ['user', 'token']) symlinkSync(`..data/${name}`, join(folder, name));
  const { config, reported } = open({ schema, profiles: [folderProfile(folder)], watch });
  const commits: unknown[] = [];
  config.on('change', () => commits.push(valuesOf(config)));
  const versions: Record<string, string>[] = [
    { user: 'u1', token: 't1' },
    { user: 'u2', token: 't2', extra: 'e' },
    { user: 'u3' },
  ];
  for (const [at, files] of versions.entries()) {
    publish(folder, at + 1, files);
    await expect.poll(() => config.get('user')).toBe(files.user);
  }
  expect([commits, reported]).toEqual([versions, []]);
});

it('follows a .env file across swaps', async () => {
  const folder = scratch();
  publish(folder, 0, { 'app.env': 'X_USER=u0\n' });
  symlinkSync('..data/app.env', join(folder, 'app.env'));
  const { config } = open({
    schema,
    profiles: [envProfile({ prefix: 'X_', file: join(folder, 'app.env') })],
    watch: true,
  });
  for (const version of [1, 2]) {
    publish(folder, version, { 'app.env': `X_USER=u${version}\n` });
    await expect.poll(() => config.get('user')).toBe(`u${version}`);
  }
});
