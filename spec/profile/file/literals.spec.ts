import { MessageChannel } from 'node:worker_threads';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Migration } from 'varistore';
import { connect, serve } from 'varistore/bridge';
import { file, open, readJson } from '../../support/files.js';

describe("a migration's data", () => {
  it("keeps the file's own numbers, booleans and nulls", () => {
    const old = { on: false, size: 1.5, none: null, text: '5', group: { list: [1, true, null] } };
    const path = file('a.json', JSON.stringify(old));
    const copy: Migration = ({ data, set }) => {
      for (const name of [...Object.keys(old), 'missing']) {
        const value = data(name);
        if (value !== undefined) set(`copy.${name}`, value);
      }
    };
    open({ profiles: [path], migrations: [copy] });
    expect(readJson(path)).toEqual({ ...old, copy: old, varistoreVersion: 2 });
  });
});

describe('a number or boolean with no schema', () => {
  it('is one in a new JSON entry, while an entry that exists keeps its type', async () => {
    const path = file('a.json', '{"text": "1", "number": 1, "none": null}');
    const { manager, config } = open({ profiles: [path] });
    config.update({ text: 2, number: '2', none: 3, 'new.size': 1e21, on: false, digits: '5', later: 5 });
    config.set('later', '5');
    await manager.save();
    const added = { new: { size: 1e21 }, on: false, digits: '5', later: '5' };
    expect(readJson(path)).toEqual({ text: '2', number: 2, none: 3, ...added });
    expect(config.get('on')).toBe('false');
  });

  it('is one when a mirror sets it', async () => {
    const path = file('a.json');
    const { manager, config } = open({ profiles: [path] });
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    serve(config, port1, { write: [''] });
    const mirror = await connect(port2, undefined, { onProblem: () => undefined });
    mirror.update({ size: 5, text: '5' });
    await expect.poll(() => config.get('size')).toBe('5');
    await manager.save();
    expect(readJson(path)).toEqual({ size: 5, text: '5' });
  });
});
