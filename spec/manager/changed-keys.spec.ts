// A settings screen says which item an edited copy is, so that it may change the item's key.
import { v } from 'varistore';
import { describe, expect, it } from 'vitest';
import type { Screen } from '../../src/core/layers/screen.js';
import { file, open, read } from '../support/files.js';

const item = v.object({ host: v.string(), port: v.integer({ default: 22 }) });
const schema = { App: { servers: v.list(item, { key: 'host', default: [] }) } };

const FILES = {
  'a.json': '{"App":{"servers":[{"host":"bad","port":"x"},{"host":"one"},{"host":"old","note":1}]}}',
  'a.yaml': 'App:\n  servers:\n    - host: one\n    # mine\n    - host: old\n      note: 1\n',
  'a.toml': '[[App.servers]]\nhost = "one"\n\n[[App.servers]]\nhost = "old"\nnote = 1\n',
  'a.xml': '<App><servers><server host="one"/><server host="old" note="1"/></servers></App>',
  'a.ini': '[App]\nservers[0][host]=one\nservers[1][host]=old\nservers[1][note]=1\n',
};

async function savedWithNewKey(name: string, text: string, isSameItem: boolean) {
  const path = file(name, text);
  const { config, manager } = open({ schema, profiles: [path] });
  const screen = (Reflect.get(config, Symbol.for('varistore.screen')) as () => Screen).call(config);
  const [one, old] = config.get('App.servers');
  const copy = Object.freeze({ ...old!, host: 'new' });
  if (isSameItem) screen.succeed(copy, old);
  config.set('App.servers', [one!, copy]);
  await manager.save();
  return read(path);
}

describe('an item with a new key', () => {
  it.each(Object.entries(FILES))('changes only that key in %s', async (name, text) => {
    expect(await savedWithNewKey(name, text, true)).toBe(text.replace('old', 'new'));
  });

  it('is otherwise a new item', async () => {
    expect(await savedWithNewKey('a.json', FILES['a.json'], false)).not.toContain('note');
  });
});
