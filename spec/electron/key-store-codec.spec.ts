import fs from 'node:fs';
import { join } from 'node:path';
import { appProfiles, keyStoreCodec, type KeyStoreOptions, safeStorageCodec } from 'varistore/electron/main';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import fixture from '../fixtures/key-store.json' with { type: 'json' };
import { keyStore, runAs, safeStorage, system } from '../support/electron.js';
import { file, open, read, readJson, scratch, thrownBy } from '../support/files.js';
import { failWith } from '../support/saving.js';
import { schema } from '../support/wires.js';

vi.mock('electron', () => import('../support/electron.js'));

beforeEach(() => {
  Object.assign(system, { appPath: scratch(), userData: scratch(), isReady: true });
  Object.assign(keyStore, { secret: 0x5a, isLocked: false, tag: 'v11' });
});

const TOKEN = 'hunter2 é';
const OLD = Buffer.from(fixture.bySafeStorageCodec, 'base64');
const convert = ['settings.json', 'absent.json'];
const folder = () => join(system.userData, 'settings');
const put = (name: string, content: string | Uint8Array) => file(name, content, folder());
const storedKeys = () => readJson(join(folder(), 'varistore.key')).keys;
const everything = () =>
  fs.readdirSync(folder()).map((name) => [name, fs.readFileSync(join(folder(), name), 'latin1')]);
const start = async (options?: KeyStoreOptions) =>
  open({ schema, profiles: appProfiles({ codec: await keyStoreCodec(options) }) });
const token = async (options?: KeyStoreOptions) => (await start(options)).config.get('Account.token');

async function saveToken(value = TOKEN) {
  const { manager, config } = await start();
  config.set('Account.token', value);
  await manager.save({ replaceBroken: true });
}

async function expectUntouched(reason: string, options?: KeyStoreOptions) {
  const before = everything();
  const { manager, config } = await start(options);
  expect(manager.problems).toMatchObject([
    { code: 'encryption-unavailable', message: expect.stringContaining(reason) },
  ]);
  config.set('Look.size', 2);
  await expect(manager.save({ replaceBroken: true })).rejects.toThrow(reason);
  expect(everything()).toEqual(before);
}

function runOn(platform: string) {
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value: platform });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
}

describe.each(['33.0.2', '45.0.0', '46.0.0'])('keyStoreCodec on Electron %s', (version) => {
  beforeEach(() => runAs(version));

  it('encrypts a file, which opens again on an older and a newer Electron', async () => {
    await saveToken();
    expect(everything().join()).not.toMatch(/hunter2|token/);
    for (const other of [version, '33.0.2', '47.0.0']) {
      runAs(other);
      expect(await token()).toBe(TOKEN);
    }
  });

  it('opens the stored format', async () => {
    put('varistore.key', JSON.stringify(fixture.keyFile));
    put('settings.json', Buffer.from(fixture.sealed, 'base64'));
    expect(await token()).toBe(TOKEN);
  });

  it('converts a file of safeStorageCodec, also when several start at once', async () => {
    const path = put('settings.json', OLD);
    expect(await Promise.all([1, 2, 3, 4].map(() => token({ convert })))).toEqual(Array(4).fill(TOKEN));
    expect([read(path).slice(0, 4), storedKeys().length, await token()]).toEqual(['VSE\x01', 1, TOKEN]);
    expect(fs.readdirSync(folder()).sort()).toEqual(['settings.json', 'varistore.key']);
  });

  it.each(['linux', 'darwin'])('touches nothing while the key store is locked, on %s', async (platform) => {
    runOn(platform);
    put('settings.json', OLD);
    keyStore.isLocked = true;
    await expectUntouched('key store is locked', { convert });
    keyStore.isLocked = false;
    expect(await token({ convert })).toBe(TOKEN);
    keyStore.isLocked = true;
    await expectUntouched('key store is locked');
  });

  it('goes on with another key store, and loses nothing of the first', async () => {
    await saveToken();
    keyStore.secret = 1;
    expect((await start()).manager.problems).toMatchObject([{ code: 'malformed-profile' }]);
    await saveToken('another token');
    expect([await token(), storedKeys().length]).toEqual(['another token', 2]);
    keyStore.secret = 0x5a;
    fs.renameSync(join(folder(), 'settings.json.broken'), join(folder(), 'settings.json'));
    expect(await token()).toBe(TOKEN);
  });

  it.each([
    ['plain', () => '{}'],
    [
      'encrypted by the app itself',
      () => Buffer.from([...OLD.subarray(0, 9), ...Buffer.from('{}').map((byte) => byte ^ 0x5a)]),
    ],
  ])('does not convert a file that is %s', async (_, content) => {
    const path = put('settings.json', content());
    expect((await start({ convert })).manager.problems).toMatchObject([{ code: 'malformed-profile' }]);
    expect(fs.readFileSync(path)).toEqual(Buffer.from(content()));
  });
});

describe('keyStoreCodec', () => {
  it('asks the key store once, and gives any bytes back under a new nonce', async () => {
    await keyStoreCodec();
    const asked = vi.spyOn(safeStorage, 'decryptStringAsync');
    const codec = await keyStoreCodec();
    for (const bytes of [new Uint8Array(), Uint8Array.from({ length: 256 }, (_, at) => at)]) {
      expect([...codec.decode(codec.encode(bytes))]).toEqual([...bytes]);
      expect(codec.encode(bytes)).not.toEqual(codec.encode(bytes));
    }
    expect(asked).toHaveBeenCalledOnce();
  });

  it('notices a change to any byte, and any cut', async () => {
    const codec = await keyStoreCodec();
    const sealed = codec.encode(Buffer.from('secret'));
    for (const at of sealed.keys()) {
      const changed = sealed.map((byte, index) => (index === at ? byte ^ 1 : byte));
      expect(() => codec.decode(changed)).toThrow();
      expect(() => codec.decode(sealed.subarray(0, at))).toThrow();
    }
  });

  it('opens an old file that was not named up to Electron 45, and from 46 says what to do', async () => {
    put('settings.json', safeStorageCodec().encode(Buffer.from('{ "Account": { "token": "hunter2 é" } }')));
    expect(await token()).toBe(TOKEN);
    runAs('46.0.0');
    await expectUntouched('the option convert');
  });

  it('opens an old file that cannot be rewritten, and makes no key that it cannot store', async () => {
    runAs('46.0.0');
    const path = put('settings.json', OLD);
    const fillDisk = () => vi.spyOn(fs, 'writeSync').mockImplementation(failWith('ENOSPC'));
    const full = fillDisk();
    const keyless = await keyStoreCodec({ convert });
    expect(thrownBy(() => keyless.encode(OLD)).code).toBe('encryption-unavailable');
    full.mockRestore();
    await keyStoreCodec();
    fillDisk();
    expect([await token({ convert }), fs.readFileSync(path)]).toEqual([TOKEN, OLD]);
  });

  it('wraps the same key anew when the key store asks for that', async () => {
    await saveToken();
    const [{ id }] = storedKeys();
    keyStore.tag = 'v12';
    await keyStoreCodec();
    expect(storedKeys()).toEqual([{ id, wrapped: expect.stringMatching(`^${btoa('v12')}`) }]);
    expect(await token()).toBe(TOKEN);
  });

  it.each(['{"version":1,"keys":[{', '{"version":2,"keys":[]}'])('never replaces the key file %j', async (text) => {
    await saveToken();
    put('varistore.key', text);
    await expectUntouched('varistore.key cannot be used');
  });

  it('never replaces the data of a later version', async () => {
    await keyStoreCodec();
    put('settings.json', Buffer.from(fixture.sealed, 'base64').fill(2, 3, 4));
    await expectUntouched('later version');
  });

  it('names what is wrong with its use', async () => {
    await expect(keyStoreCodec({ convert: 'a.json' as never })).rejects.toThrow('list of paths');
    await expect(keyStoreCodec({ convrt: [] } as never)).rejects.toThrow('did you mean convert');
    system.isReady = false;
    await expect(keyStoreCodec()).rejects.toThrow('after app.whenReady()');
    runAs('32.3.3');
    await expect(keyStoreCodec()).rejects.toThrow('needs Electron 33 or later');
  });
});

describe('the key file', () => {
  it('is written again if it is lost while the app runs', async () => {
    const { manager, config } = await start();
    fs.rmSync(folder(), { recursive: true });
    config.set('Account.token', TOKEN);
    await manager.save();
    expect(await token()).toBe(TOKEN);
  });

  it('has no keys yet while it is empty', async () => {
    put('varistore.key', '');
    await saveToken();
    expect(await token()).toBe(TOKEN);
  });

  it('is waited for while another program holds it', async () => {
    await saveToken();
    const held = vi.spyOn(fs, 'readFileSync').mockImplementationOnce(failWith('EBUSY'));
    expect(await token()).toBe(TOKEN);
    expect(held.mock.calls[0]?.[0]).toBe(join(folder(), 'varistore.key'));
  });
});
