import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import Conf, { type Options } from 'varistore/conf';
import { expect, onTestFinished, test } from 'vitest';
import { read } from '../support/files.js';
import { storeOn } from './stores.js';

type Given = Options<Record<string, unknown>>;

function managed(content: string | undefined, options: Given = {}) {
  const store = storeOn(content, options);
  const { manager } = store;
  onTestFinished(() => manager.close().catch(() => undefined));
  return { store, manager, config: manager.configuration };
}

test.each<[string, Given]>([
  ['plain', {}],
  ['cached', { cache: true }],
  ['encrypted', { encryptionKey: 'key', encryptionAlgorithm: 'aes-256-gcm' }],
  ['custom', { serialize: (items) => `!${JSON.stringify(items)}`, deserialize: (text) => JSON.parse(text.slice(1)) }],
])("a %s store and its manager see each other's writes, and numbers stay numbers", async (_kind, options) => {
  const { store, manager, config } = managed(undefined, options);
  const heard: unknown[] = [];
  store.onDidChange('window.width', (width) => heard.push(width));
  store.set({ window: { width: 800, height: 600 }, zip: '01' });
  expect(config.get('window.width')).toBe('800');
  config.set('window.width', '900');
  config.set('theme', 'dark');
  await manager.save();
  expect(heard).toEqual([800, 900]);
  const expected = { window: { width: 900, height: 600 }, zip: '01', theme: 'dark' };
  expect(store.store).toEqual(expected);
  expect(new Conf({ ...options, cwd: dirname(store.path) }).store).toEqual(expected);
});

test("the schema guards the manager's saves", async () => {
  const { store, manager, config } = managed('{"n":1}', { schema: { n: { type: 'number', maximum: 5 } } });
  config.set('n', '6');
  await expect(manager.save()).rejects.toThrow('Config schema violation: `n` must be <= 5');
  expect(read(store.path)).toBe('{"n":1}');
});

test('sets at every stage of a save neither wait for ever nor lose anything', async () => {
  const { store, manager, config } = managed('{}');
  config.set('theme', 'dark');
  const save = { isDone: false };
  void manager.save().finally(() => (save.isDone = true));
  let count = 0;
  do {
    store.appendToArray('list', count++);
    await setImmediate();
  } while (!save.isDone);
  expect(store.store).toEqual({ theme: 'dark', list: [...Array(count).keys()] });
});

test('the store goes on when its manager is closed', async () => {
  const { store, manager } = managed('{}');
  await manager.close();
  store.set('n', 1);
  await setImmediate();
  expect(store.get('n')).toBe(1);
});
