import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { appProfiles, safeStorageCodec } from 'varistore/electron/main';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { safeStorage, system } from '../support/electron.js';
import { file, open, read, readJson, scratch } from '../support/files.js';
import { schema } from '../support/wires.js';

vi.mock('electron', () => import('../support/electron.js'));

beforeEach(() => {
  Object.assign(system, { appPath: scratch(), userData: scratch(), isReady: true });
});

const userFile = (name = 'settings.json') => join(system.userData, 'settings', name);

function replace(object: object, key: string, value: unknown) {
  const old = Object.getOwnPropertyDescriptor(object, key)!;
  Object.defineProperty(object, key, { ...old, value });
  onTestFinished(() => void Object.defineProperty(object, key, old));
}

describe('appProfiles', () => {
  it("lays the user's file over the shipped defaults, and saves only to the user's", async () => {
    const text = '{ "Look": { "size": 5, "theme": "dark" } }';
    const shipped = file('defaults.json', text, system.appPath);
    const { manager, config } = open({ schema, profiles: appProfiles() });
    config.set('Look.size', 6);
    await manager.save();
    expect(config.inspect('Look.theme')).toMatchObject({ value: 'dark', source: shipped });
    expect([read(shipped), readJson(userFile())]).toEqual([text, { Look: { size: 6 } }]);
  });

  it("takes other names and a file's options, and creates only the user's", () => {
    const { manager } = open({ schema, profiles: appProfiles({ file: 'app.xml', root: 'app', create: true }) });
    expect(manager.problems).toEqual([]);
    expect([existsSync(userFile('app.xml')), existsSync(join(system.appPath, 'defaults.xml'))]).toEqual([true, false]);
    expect(appProfiles({ defaults: 'data/base.ini' })[0]?.name).toBe(join(system.appPath, 'data', 'base.ini'));
    expect(() => appProfiles('myapp' as never)).toThrow('takes only options');
  });

  it('warns while a defaults file that was named is missing', () => {
    const { manager, config } = open({ schema, profiles: appProfiles({ defaults: 'base.json' }), strict: true });
    const profile = join(system.appPath, 'base.json');
    expect(manager.problems).toMatchObject([{ code: 'missing-profile', severity: 'warning', profile }]);
    file('base.json', '{ "Look": { "size": 5 } }', system.appPath);
    manager.reload();
    expect([config.get('Look.size'), manager.problems]).toEqual([5, []]);
  });

  it('watches the defaults, unless they are inside an asar archive', () => {
    const watched = () => appProfiles().map((profile) => 'watch' in profile);
    expect(watched()).toEqual([true, true]);
    system.appPath = join(system.appPath, 'app.asar.unpacked');
    expect(watched()).toEqual([true, true]);
    system.appPath = join(system.appPath, '..', 'app.asar');
    expect(watched()).toEqual([false, true]);
  });
});

describe('safeStorageCodec', () => {
  const encrypted = () => open({ schema, profiles: appProfiles({ codec: safeStorageCodec() }) });

  async function saveToken() {
    const { manager, config } = encrypted();
    config.set('Account.token', 'hunter2 é');
    await manager.save();
    return readFileSync(userFile());
  }

  it("encrypts the user's file, and leaves the defaults plain", async () => {
    file('defaults.json', '{ "Look": { "size": 5 } }', system.appPath);
    expect((await saveToken()).toString('latin1')).not.toMatch(/hunter2|token/);
    const { config } = encrypted();
    expect([config.get('Account.token'), config.get('Look.size')]).toEqual(['hunter2 é', 5]);
  });

  it('gives back any bytes, even those that are no text', () => {
    const codec = safeStorageCodec();
    const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
    expect([...codec.decode(codec.encode(bytes))]).toEqual([...bytes]);
  });

  it.each<[string, () => void]>([
    ['the app is not ready', () => replace(system, 'isReady', false)],
    ['key store is locked', () => replace(safeStorage, 'isEncryptionAvailable', () => false)],
    ['no synchronous safeStorage', () => replace(safeStorage, 'encryptString', undefined)],
    [
      'gives no protection',
      () => {
        replace(process, 'platform', 'linux');
        replace(safeStorage, 'getSelectedStorageBackend', () => 'basic_text');
      },
    ],
  ])('says "%s", and then never replaces the file', async (reason, obstruct) => {
    const saved = await saveToken();
    obstruct();
    const { manager, config } = encrypted();
    expect(manager.problems).toMatchObject([
      { code: 'encryption-unavailable', message: expect.stringContaining(reason) },
    ]);
    config.set('Look.size', 2);
    await expect(manager.save({ replaceBroken: true })).rejects.toThrow(reason);
    expect(readFileSync(userFile())).toEqual(saved);
  });

  it('reads the file at a reload, once the app is ready', async () => {
    await saveToken();
    system.isReady = false;
    const { manager, config } = encrypted();
    system.isReady = true;
    manager.reload();
    expect([config.get('Account.token'), manager.problems]).toEqual(['hunter2 é', []]);
  });

  it('finds a file malformed that its key did not encrypt', () => {
    file('settings/settings.json', '{}', system.userData);
    expect(encrypted().manager.problems).toMatchObject([{ code: 'malformed-profile' }]);
  });
});
