// The files in fixtures/conf were written by those versions of conf, with the options below.
import { createDecipheriv, pbkdf2Sync } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import Conf15 from 'conf';
import { expect, test, vi } from 'vitest';
import { copiesOf, storeOn } from './stores.js';

const encryptionKey = 'open sesame';
const ITEMS = { migrated: true, name: 'Zoë 🦄', window: { width: 800 }, recent: ['a', 'b'] };
const FILES = [10, 12, 14, 15].flatMap((version) => [`${version}-plain`, `${version}-encrypted`]);

test.each(FILES)('%s opens whole, and goes on from its last migration', (name) => {
  const bytes = fs.readFileSync(new URL(`../fixtures/conf/${name}.json`, import.meta.url));
  const key = name.endsWith('encrypted') ? { encryptionKey } : {};
  const [old, next] = [vi.fn(), vi.fn()];
  const migrations = { '1.0.0': old, '>=1.1.0': old, '2.0.0': next };
  const store = storeOn(bytes, { ...key, projectVersion: '2.0.0', migrations });
  expect(store.store).toEqual(ITEMS);
  expect([old.mock.calls.length, next.mock.calls.length]).toEqual([0, 1]);
  expect(copiesOf(store)).toEqual([]);
  const back = new Conf15({ ...key, cwd: dirname(store.path) });
  expect(back.store).toEqual({ ...ITEMS, __internal__: { migrations: { version: '2.0.0' } } });
});

test('an encrypted file also opens with its salt taken as text, as conf does up to version 14', () => {
  const store = storeOn(undefined, { encryptionKey });
  const salts = new Set<string>();
  for (let n = 0; n < 5; n++) {
    store.set('n', n);
    const bytes = fs.readFileSync(store.path);
    const iv = bytes.subarray(0, 16);
    const key = pbkdf2Sync(encryptionKey, iv.toString(), 10_000, 32, 'sha512');
    const decipher = createDecipheriv('aes-256-cbc', key, iv);
    expect(JSON.parse(Buffer.concat([decipher.update(bytes.subarray(17)), decipher.final()]).toString())).toEqual({
      n,
    });
    salts.add(iv.toString());
  }
  expect(salts.size).toBe(5);
});
