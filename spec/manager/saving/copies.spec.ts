import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../../support/files.js';

const schema = { App: { token: v.string(), R: v.record(v.integer(), { default: {} }) } };

it.for([
  ['xml', '<App><a'],
  ['json', '{"App":'],
  ['ini', '[App]\0\n'],
])('replaces a broken %s file although nothing is unsaved', async ([extension, text]) => {
  const path = file(`user.${extension}`, text);
  const start = () => open({ schema, profiles: [path] }).manager;
  const manager = start();
  await manager.save({ replaceBroken: true });
  expect([read(`${path}.broken`), manager.problems, start().problems]).toEqual([text, [], []]);
});

it.for([
  { type: v.union([v.boolean(), v.list(v.integer(), { separator: ',' })]), written: '1,2,q', value: [1] },
  { type: v.tuple([v.integer(), v.integer()]), written: '[1, 2', value: [3, 4] },
  { type: v.nullable(v.tuple([v.integer(), v.integer()])), written: '[1, "q"]', value: null },
  {
    type: v.json<unknown[]>({ check: (list) => (list.includes('q') ? 'has a q' : undefined) }),
    written: '[1, 2, "q"]',
    value: [9],
  },
  { type: v.json(), written: '['.repeat(70) + ']'.repeat(70), value: [1] },
])('keeps the file in which a save replaces the unreadable text $written', async ({ type, written, value }) => {
  const text = `a = ${written}\n`;
  const path = file('a.ini', text);
  const { manager, config } = open({ schema: { a: type }, profiles: [path] });
  config.set('a', value as never);
  await manager.save();
  expect(read(`${path}.broken`)).toBe(text);
  expect(open({ schema: { a: type }, profiles: [path] }).config.get('a')).toEqual(value);
});
