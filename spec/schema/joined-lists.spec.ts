// The limit on a list that is kept as one text.
import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../support/files.js';

const joined = v.list(v.integer(), { separator: ',' });
const TOO_LONG = `${'1,'.repeat(400_000)}1`;

it('refuses a set that could not be read again', () => {
  const { config } = open({ schema: { list: joined }, profiles: [] });
  config.set('list', Array(400_000).fill(1));
  expect(() => config.set('list', Array(400_001).fill(1))).toThrow(/at most 400000 items, as it has a separator/);
});

it('skips such a member under merge, and leaves it in the file', async () => {
  const path = file('a.ini', `[lists]\na=${TOO_LONG}\nb=1\n`);
  const schema = { lists: v.record(joined, { merge: true, default: {} }) };
  const { config, manager } = open({ schema, profiles: [path] });
  expect(manager.problems).toMatchObject([{ code: 'invalid-value', line: 2 }]);
  config.find('lists').member('c').set([2]);
  await manager.save();
  expect(config.get('lists')).toEqual({ b: [1], c: [2] });
  expect(read(path) === `[lists]\na=${TOO_LONG}\nb=1\nc=2\n`).toBe(true);
});
