import fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, test, vi } from 'vitest';
import { read, readJson, thrownBy } from '../support/files.js';
import { copiesOf, storeOn } from './stores.js';

const ALGORITHMS = ['aes-256-cbc', 'aes-256-gcm', 'aes-256-ctr'] as const;
const keptBy = (store: { path: string }) => copiesOf(store).map((path) => fs.readFileSync(path));
const encrypted = (encryptionAlgorithm: (typeof ALGORITHMS)[number]) =>
  fs.readFileSync(storeOn(undefined, { encryptionKey: 'old', encryptionAlgorithm, defaults: { n: 1 } }).path);

test.each(['{"n":', '{"n":"one"}'])('clearInvalidConfig keeps %s beside the new file', (text) => {
  const store = storeOn(text, { clearInvalidConfig: true, schema: { n: { type: 'number', default: 2 } } });
  expect(readJson(store.path)).toEqual({ n: 2 });
  expect(read(`${store.path}.broken`)).toBe(text);
  fs.writeFileSync(store.path, '{{');
  expect(store.get('n')).toBe(2);
  expect(copiesOf(store).map(read)).toEqual([text, '{{']);
});

test.each(['{"n":', '{"n":"one"}'])('with migrations, clearInvalidConfig keeps %s too', (text) => {
  const migrations = { '1.0.0': () => undefined };
  const schema = { n: { type: 'number' } } as const;
  const store = storeOn(text, { clearInvalidConfig: true, schema, projectVersion: '1.0.0', migrations });
  expect(store.store).toEqual({});
  expect(copiesOf(store).map(read)).toEqual([text]);
});

test.each(ALGORITHMS)('a file in %s with another key is kept', (encryptionAlgorithm) => {
  const bytes = encrypted(encryptionAlgorithm);
  const store = storeOn(bytes, { encryptionKey: 'new', encryptionAlgorithm, clearInvalidConfig: true });
  expect(store.store).toEqual({});
  expect(keptBy(store)).toEqual([bytes]);
});

test.each(ALGORITHMS)(
  'the error for a file in %s with another key, or none, names the cause',
  (encryptionAlgorithm) => {
    const bytes = encrypted(encryptionAlgorithm);
    for (const encryptionKey of ['new', undefined]) {
      const { message } = thrownBy(() => storeOn(bytes, { encryptionKey, encryptionAlgorithm }));
      expect(message).toMatch(/config\.json .*`encryptionKey`/);
    }
  },
);

test.each([
  ['an array', Buffer.from('[1, 2]')],
  ['bytes that are not UTF-8', Buffer.from('{\n\t"name": "Zo\xeb"\n}', 'latin1')],
])('a file of %s is kept at the first write', (what, bytes) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const store = storeOn(bytes);
  expect(warn.mock.calls).toEqual(what === 'an array' ? [] : [[expect.stringContaining('is not in UTF-8')]]);
  expect(keptBy(store)).toEqual([]);
  store.set('n', 1);
  store.set('n', 2);
  expect(store.get('n')).toBe(2);
  expect(keptBy(store)).toEqual([bytes]);
});

test('a malformed file refuses a set, and is kept by a clear', () => {
  const store = storeOn('{}');
  fs.writeFileSync(store.path, '{\n"n": ');
  expect(() => store.set('n', 1)).toThrow(/config\.json is not valid JSON.*cut off/);
  expect(read(store.path)).toBe('{\n"n": ');
  store.clear();
  expect(copiesOf(store).map(read)).toEqual(['{\n"n": ']);
});

test('the error for a malformed file names the line', () => {
  expect(() => storeOn('{\n"a": 1\n"b": 2}')).toThrow(/config\.json.*\b3\b/);
});

test('the error for a file in UTF-16 says so', () => {
  expect(() => storeOn(Buffer.from('\uFEFF{"n":1}', 'utf16le'))).toThrow(/config\.json .*UTF-16.*UTF-8/);
});

test('a set makes the folder again', () => {
  const store = storeOn('{}');
  fs.rmSync(dirname(store.path), { recursive: true });
  store.set('n', 1);
  expect(readJson(store.path)).toEqual({ n: 1 });
});

test('a value that meets the schema only until it is JSON is refused, and clears nothing', () => {
  const store = storeOn('{"n":1}', { clearInvalidConfig: true, schema: { at: { type: 'object' } } });
  expect(() => store.set('at', new Date(0))).toThrow('Config schema violation: `at` must be object');
  expect(store.store).toEqual({ n: 1 });
});
