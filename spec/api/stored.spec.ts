// What released versions have stored must keep opening.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { v } from 'varistore';
import { expect, it, vi } from 'vitest';
import { file, open } from '../support/files.js';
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

it.each(['profile.xml', 'profile.json', 'profile.ini'])('opens %s, and knows that it is at version 2', (name) => {
  const path = file(name, readFileSync(join(root, 'spec/fixtures', name)));
  const migrations = [vi.fn(), vi.fn()];
  const { config, reported } = open({ schema: { App }, profiles: [path], migrations });
  expect(config.section('App').value).toEqual({
    ...{ text: ' <a> & "é" ; ', 'text.unit': 'px', count: 7, ratio: 0.25, on: true },
    ...{ tags: ['a', 'b'], none: [], joined: [1, 2], limits: { cpu: 1, 'a b': 2 }, empty: {} },
    Net: { servers: [{ host: 'h', port: 1 }] },
  });
  expect([migrations.map((step) => step.mock.calls.length), reported]).toEqual([[0, 1], []]);
});
