// No copy is more readable than its file, and one that may hold a secret is private.
import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProfile, v } from 'varistore';
import { describe, expect, it, onTestFinished } from 'vitest';
import { storeOn } from '../../conf/stores.js';
import { file, open, read, scratch } from '../../support/files.js';

const modeOf = (path) => statSync(path).mode & 0o777;
const schemaOf = (secret) => ({ App: { token: v.string({ secret }), R: v.record(v.integer(), { default: {} }) } });
const GOOD = '<App><token>hush</token></App>';

// Each has the file's text, and gives the path of the copy that it causes.
const copies = {
  'a backup': [GOOD, async (start, path) => (await start().manager.backup(`${path}.copy`), `${path}.copy`)],
  'a backup over an older one': [
    GOOD,
    async (start, path) => {
      writeFileSync(`${path}.copy`, '<App/>');
      chmodSync(`${path}.copy`, 0o666);
      await start().manager.backup(`${path}.copy`);
      return `${path}.copy`;
    },
  ],
  "a migration's copy": [GOOD, (start, path) => (start({ migrations: [() => {}] }), `${path}.v1.bak`)],
  'a replaced broken file': [
    '<App><token>hush',
    async (start, path) => {
      const { manager, config } = start();
      config.set('App.R', { a: 1 });
      await manager.save({ replaceBroken: true });
      return `${path}.broken`;
    },
  ],
  'a broken file that a restore replaces': [
    '<App><token>hush',
    async (start, path) => (await start().manager.restore(file('backup.xml', GOOD)), `${path}.broken`),
  ],
  'the copy of a bad record': [
    '<App><token>hush</token><R><a>oops</a></R></App>',
    async (start, path) => {
      const { manager, config } = start();
      config.set('App.R', { b: 1 });
      await manager.save();
      return `${path}.broken`;
    },
  ],
};

describe.for(Object.keys(copies))('%s', (kind) => {
  async function modeOfCopy(mode, secret) {
    const [text, cause] = copies[kind];
    const path = file('user.xml', text);
    chmodSync(path, mode);
    const copy = await cause((options) => open({ schema: schemaOf(secret), profiles: [path], ...options }), path);
    expect(read(copy)).toBe(text);
    return modeOf(copy);
  }

  it.for(['640', '600'])('is no more readable than a file of mode %s', async (octal) => {
    const mode = parseInt(octal, 8);
    expect((await modeOfCopy(mode, false)) & ~mode).toBe(0);
  });

  it('is private if the schema has a secret', async () => {
    expect(await modeOfCopy(0o644, true)).toBe(0o600);
  });
});

it('makes a new file, and its backup, private', async () => {
  const paths = [file('a.json'), file('b.json'), file('a.bak')] as const;
  const { manager, config } = open({
    schema: { key: v.string({ secret: true, default: 'hunter2!' }), n: v.integer() },
    profiles: [fileProfile(paths[1], { create: true }), paths[0]],
  });
  config.set('n', 1);
  await manager.save();
  await manager.backup(paths[2]);
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600, 0o600]);
});

it('makes a cached copy private', () => {
  const cache = scratch();
  open({ profiles: [fileProfile(file('a.xml', GOOD), { cache })] });
  const copy = join(cache, readdirSync(cache)[0] ?? '');
  expect(statSync(copy).mode & 0o777).toBe(0o600);
});

it('puts the secret of a plugin that has ended only in a private file', async () => {
  const path = file('a.json');
  const { config, manager } = open({ schema: { port: v.integer({ default: 80 }) }, profiles: [path] });
  const stop = new AbortController();
  config.extend({ token: v.string({ secret: true }) }, { signal: stop.signal }).set('token', 'hush');
  stop.abort();
  await manager.save();
  expect(modeOf(path)).toBe(0o600);
});

it("gives a file that a store's manager makes the `configFileMode`", async () => {
  const { manager, path } = storeOn(undefined, { configFileMode: 0o600 });
  onTestFinished(() => manager.close());
  manager.configuration.set('token', 'secret');
  await manager.save();
  expect(modeOf(path)).toBe(0o600);
});
