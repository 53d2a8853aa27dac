import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Codec } from 'varistore';
import { appProfiles, keyStoreCodec, safeStorageCodec } from 'varistore/electron/main';
import { beforeEach, expect, it, vi } from 'vitest';
import { keyStore, runAs, system } from '../support/electron.js';
import { open, read, scratch } from '../support/files.js';
import { sealedIn } from '../support/sealing.js';
import { schema } from '../support/wires.js';

vi.mock('electron', () => import('../support/electron.js'));

beforeEach(() => {
  Object.assign(system, { appPath: scratch(), userData: scratch(), isReady: true });
  Object.assign(keyStore, { secret: 0x5a, isLocked: false, tag: 'v11' });
});

const TOKEN = 'hunter2 é';
const text = () => read(join(system.userData, 'settings/settings.json'));
const start = (secretCodec: Codec) => open({ schema, profiles: appProfiles({ secretCodec }) });
const token = (secretCodec: Codec) => start(secretCodec).config.get('Account.token');

async function saveToken(secretCodec: Codec) {
  const { manager, config } = start(secretCodec);
  config.set('Account.token', TOKEN);
  await manager.save();
}

it.each([safeStorageCodec, keyStoreCodec])(
  'seals with %o, and keeps the value while the store is locked',
  async (codec) => {
    await saveToken(await codec());
    const sealed = sealedIn(text());
    keyStore.isLocked = true;
    const { manager, config } = start(await codec());
    expect(manager.problems).toMatchObject([{ code: 'encryption-unavailable', name: 'Account.token', line: 3 }]);
    config.set('Look.size', 2);
    config.set('Account.token', 'other');
    await expect(manager.save()).rejects.toThrow(/Account.token cannot be saved: .*locked/);
    expect(JSON.parse(text())).toEqual({ Account: { token: sealed[0] }, Look: { size: 2 } });
    keyStore.isLocked = false;
    expect(token(await codec())).toBe(TOKEN);
  },
);

it('opens a value at the first reload after the app is ready', async () => {
  await saveToken(safeStorageCodec());
  system.isReady = false;
  const { manager, config } = start(safeStorageCodec());
  system.isReady = true;
  manager.reload();
  expect([config.get('Account.token'), manager.problems]).toEqual([TOKEN, []]);
});

it('converts the values that safeStorageCodec has sealed', async () => {
  await saveToken(safeStorageCodec());
  expect(token(await keyStoreCodec())).toBe(TOKEN);
  runAs('46.0.0');
  expect(start(await keyStoreCodec()).manager.problems[0]?.message).toContain('convert');
  await keyStoreCodec({ convert: ['settings.json'] });
  const converted = text();
  await keyStoreCodec({ convert: ['settings.json'] });
  expect([token(await keyStoreCodec()), text()]).toEqual([TOKEN, converted]);
});

it('loses only that variable with the key', async () => {
  await saveToken(await keyStoreCodec());
  rmSync(join(system.userData, 'settings/varistore.key'));
  expect(start(await keyStoreCodec()).manager.problems).toMatchObject([
    { code: 'invalid-value', name: 'Account.token' },
  ]);
});
