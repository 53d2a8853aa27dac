import fs from 'node:fs';
import { dirname } from 'node:path';
import Conf from 'varistore/conf';
import { describe, expect, test, vi } from 'vitest';
import { storeOn } from './stores.js';

describe('get', () => {
  test('sees each outside write of the same size at once', () => {
    const store = storeOn('{"n":0}');
    for (let n = 1000; n < 1300; n++) {
      fs.writeFileSync(store.path, `{"n":${n}}`);
      expect(store.get('n')).toBe(n);
    }
  });

  test('sees a write that puts the old time back, in a file that had long been still', async () => {
    const store = storeOn('{"n":1}');
    fs.utimesSync(store.path, 1000, 1000);
    await expect.poll(() => Date.now() - fs.statSync(store.path).ctimeMs).toBeGreaterThan(50);
    expect(store.get('n')).toBe(1);
    fs.writeFileSync(store.path, '{"n":2}');
    fs.utimesSync(store.path, 1000, 1000);
    expect(store.get('n')).toBe(2);
  });

  test('parses only when the file has changed', () => {
    const deserialize = vi.fn((text: string) => JSON.parse(text));
    const store = storeOn('{"a":{"n":1}}', { deserialize });
    for (let turn = 0; turn < 20; turn++) expect([store.get('a'), store.size]).toEqual([{ n: 1 }, 1]);
    expect(deserialize).toHaveBeenCalledTimes(1);
    fs.writeFileSync(store.path, '{"a":{"n":2}}');
    expect([store.get('a.n'), store.get('a.n')]).toEqual([2, 2]);
    expect(deserialize).toHaveBeenCalledTimes(2);
  });

  test("gives what is the caller's own", () => {
    const store = storeOn('{"a":{"list":[1]}}', { defaults: { b: [1] } });
    store.onDidChange('a', (now) => (now as { list: number[] }).list.push(5));
    (store.get('a.list') as number[]).push(2);
    (store.store.b as number[]).push(3);
    for (const [, value] of store) Object.assign(value as object, { 0: 4 });
    store.set('a.n', 1);
    store.reset('b');
    expect(store.store).toEqual({ a: { list: [1], n: 1 }, b: [1] });
  });

  test("gives instances from `deserialize` that are the caller's own", () => {
    const deserialize = (text: string) => JSON.parse(text, (key, value) => (key === 'at' ? new Date(value) : value));
    const store = storeOn('{"at":5}', { deserialize });
    (store.get('at') as Date).setTime(6);
    expect(store.get('at')).toEqual(new Date(5));
  });
});

describe.each([false, true])('watch, with cache %s', (cache) => {
  function watched() {
    const store = storeOn('{"n":1}', { watch: true, cache });
    const heard: unknown[] = [];
    store.onDidChange('n', (...values) => heard.push(values));
    return { store, heard };
  }

  test("tells of another store's write, also after a get has seen it", async () => {
    const { store, heard } = watched();
    new Conf({ cwd: dirname(store.path) }).set('n', 2);
    expect(store.get('n')).toBe(cache ? 1 : 2);
    await expect.poll(() => heard).toEqual([[2, 1]]);
    expect(store.get('n')).toBe(2);
  });

  test("tells of a write that at once undoes the store's own", async () => {
    const { store, heard } = watched();
    store.set('n', 2);
    fs.writeFileSync(store.path, '{"n":1}');
    await expect.poll(() => heard.flat()).toEqual([2, 1, 1, 2]);
    expect(store.get('n')).toBe(1);
  });

  test("tells once of the store's own write", async () => {
    const { store, heard } = watched();
    const changed = vi.fn();
    store.events.addEventListener('change', changed);
    const other = watched();
    store.set('n', 2);
    // By the time a later write has been noticed, this one would have been.
    fs.writeFileSync(other.store.path, '{"n":3}');
    await expect.poll(() => other.heard).toHaveLength(1);
    expect([heard.length, changed.mock.calls.length]).toEqual([1, 1]);
  });

  test('goes on after the file was malformed, and after it was removed', async () => {
    const { store, heard } = watched();
    fs.writeFileSync(store.path, '{"n":');
    if (!cache) expect(() => store.get('n')).toThrow(SyntaxError);
    fs.writeFileSync(store.path, '{"n":3}');
    await expect.poll(() => heard.flat()).toEqual([3, 1]);
    fs.rmSync(store.path);
    await expect.poll(() => heard.flat()).toEqual([3, 1, undefined, 3]);
    fs.writeFileSync(store.path, '{"n":4}');
    await expect.poll(() => heard.at(-1)).toEqual([4, undefined]);
  });
});
