// What released versions have stored must keep opening.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProfile, v, xml } from 'varistore';
import Conf from 'varistore/conf';
import { expect, it, vi } from 'vitest';
import { file, open, scratch } from '../support/files.js';
import { root } from '../support/processes.js';

const App = {
  text: v.string(),
  'text.unit': v.string(),
  count: v.integer(),
  ratio: v.number(),
  on: v.boolean(),
  tags: v.list(v.string()),
  none: v.list(v.string()),
  joined: v.list(v.integer(), { separator: ',' }),
  limits: v.record(v.integer()),
  empty: v.record(v.integer()),
  Net: { servers: v.list(v.object({ host: v.string(), port: v.integer() })) },
};

const PROFILES = ['xml', 'json', 'ini', 'yaml', 'toml', 'env'].map((extension) => `profile.${extension}`);

it.each([...PROFILES, 'keyed.xml'])('opens %s, and knows that it is at version 2', (name) => {
  const path = file(name, readFileSync(join(root, 'spec/fixtures', name)));
  const migrations = [vi.fn(), vi.fn()];
  const format = name === 'keyed.xml' ? xml({ keys: ['key'] }) : undefined;
  const { config, reported } = open({ schema: { App }, profiles: [fileProfile(path, { format })], migrations });
  expect(config.section('App').value).toEqual({
    ...{ text: ' <a> & "é" ; ', 'text.unit': 'px', count: 7, ratio: 0.25, on: true },
    ...{ tags: ['a', 'b'], none: [], joined: [1, 2], limits: { cpu: 1, 'a b': 2 }, empty: {} },
    Net: { servers: [{ host: 'h', port: 1 }] },
  });
  expect([migrations.map((step) => step.mock.calls.length), reported]).toEqual([[0, 1], []]);
});

it.each(['cbc', 'gcm', 'ctr'] as const)('opens a store under %s, and knows that it is at version 2.0.0', (mode) => {
  const cwd = scratch();
  file('config.json', readFileSync(join(root, `spec/fixtures/conf/own-${mode}.json`)), cwd);
  const migrations = { '2.0.0': vi.fn(), '3.0.0': vi.fn() };
  const options = { encryptionKey: 'fixture', encryptionAlgorithm: `aes-256-${mode}` as const };
  expect(new Conf({ cwd, ...options, projectVersion: '3.0.0', migrations }).get('window')).toEqual({ width: 800 });
  expect(Object.values(migrations).map((step) => step.mock.calls.length)).toEqual([0, 1]);
});
