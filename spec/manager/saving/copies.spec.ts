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
