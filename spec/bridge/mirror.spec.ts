import { Configuration, Dispatcher, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { thrownBy, valuesOf } from '../support/files.js';
import { heardBy, mirrored, mirrorOf, schema } from '../support/wires.js';

describe('a mirror', () => {
  it("is a Configuration that starts with the host's values and follows them", async () => {
    const host = new Configuration(schema);
    host.set('Look.size', 7);
    const { mirror, settle } = await mirrorOf(host, schema);
    const sizes: number[] = [];
    new Dispatcher({}).map(mirror.find('Look.size'), (size) => sizes.push(size));
    host.set('Look.size', 8);
    settle();
    expect(mirror).toBeInstanceOf(Configuration);
    expect(sizes).toEqual([7, 8]);
    expect(mirror.section('Look').value).toEqual({ theme: 'light', size: 8, title: undefined });
  });

  it('shows its own set at once, before the host has it', async () => {
    const { host, mirror, settle } = await mirrored();
    mirror.set('Look.theme', 'dark');
    expect([mirror.get('Look.theme'), host.get('Look.theme')]).toEqual(['dark', 'light']);
    expect(mirror.inspect('Look.theme').source).toBe('runtime');
    settle();
    expect(host.get('Look.theme')).toBe('dark');
  });

  it('hears a slider dragged through 2, 3, 4 as exactly that, however late the answers come', async () => {
    const { host, mirror, near, far, settle } = await mirrored();
    const [here, there] = [heardBy(mirror.find('Look.size')), heardBy(host.find('Look.size'))];
    mirror.set('Look.size', 2);
    mirror.set('Look.size', 3);
    near.deliver();
    far.deliver();
    mirror.set('Look.size', 4);
    settle();
    expect(here).toEqual([2, 3, 4]);
    expect(there).toEqual([2, 3, 4]);
  });

  it("does not jump to a host's value that its own set is about to replace", async () => {
    const { host, mirror, settle } = await mirrored();
    const heard = heardBy(mirror.find('Look.size'));
    host.set('Look.size', 9);
    mirror.set('Look.size', 2);
    settle();
    expect([heard, host.get('Look.size')]).toEqual([[2], 2]);
  });

  it("takes the word of a host's handler that corrects its set", async () => {
    const { host, mirror, settle } = await mirrored();
    host.find('Look.size').onChange((size) => host.set('Look.size', Math.min(size, 20)));
    const heard = heardBy(mirror.find('Look.size'));
    mirror.set('Look.size', 30);
    settle();
    expect(heard).toEqual([30, 20]);
  });

  it('throws at an invalid set or a failed batch, and sends nothing', async () => {
    const { mirror, near } = await mirrored();
    expect(thrownBy(() => mirror.set('Look.size', 99)).code).toBe('invalid-value');
    expect(thrownBy(() => mirror.update({ 'Look.size': 5, 'Range.low': 11 })).message).toContain('low is above high');
    expect([near.inbox, mirror.inspect('Look.size').source]).toEqual([[], 'default']);
  });

  it('rolls a refused batch back whole, and is the only one to be told', async () => {
    const size = v.integer({ default: 1, check: (value) => (value === 13 ? 'is unlucky' : undefined) });
    const host = new Configuration({ ...schema, Look: { ...schema.Look, size } });
    const [one, other] = [await mirrorOf(host, schema, { write: ['Look'] }), await mirrorOf(host, schema)];
    const heard = heardBy(one.mirror.section('Look'));
    one.mirror.update({ 'Look.theme': 'dark', 'Look.size': 13 });
    one.settle();
    expect(heard).toMatchObject([
      { theme: 'dark', size: 13 },
      { theme: 'light', size: 1 },
    ]);
    expect(one.reported).toMatchObject([
      { code: 'invalid-value', name: 'Look.size', message: expect.stringMatching(/is unlucky/) },
    ]);
    expect([other.far.inbox, host.get('Look.theme')]).toEqual([[], 'light']);
  });

  it('keeps a batch one commit on every side', async () => {
    const one = await mirrored();
    const other = await mirrorOf(one.host, schema);
    const commits = [one.mirror, one.host, other.mirror].map((side) => {
      const names: string[][] = [];
      side.on('change', (changes) => names.push(changes.map(({ name }) => name)));
      return names;
    });
    one.mirror.update({ 'Range.low': 20, 'Range.high': 30 });
    one.settle();
    other.settle();
    expect(commits).toEqual(Array(3).fill([['Range.low', 'Range.high']]));
  });

  it("never shows values that break a group's check, when its set crosses the host's", async () => {
    const { host, mirror, settle, reported } = await mirrored();
    const heard = heardBy(mirror.section('Range'));
    mirror.set('Range.low', 8);
    host.set('Range.high', 5);
    settle();
    expect(heard).toEqual([
      { low: 8, high: 10 },
      { low: 0, high: 5 },
    ]);
    expect(reported).toMatchObject([{ code: 'invalid-value', name: 'Range' }]);
  });

  it('carries lists, records and custom values both ways, frozen', async () => {
    const rich = {
      home: v.custom({ parse: (text) => new URL(text), format: (url) => url.href }),
      days: v.list(v.custom({ parse: (text) => new Date(text), format: (day) => day.toISOString() })),
      counts: v.record(v.integer()),
    };
    const { host, mirror, settle } = await mirrorOf(new Configuration(rich), rich, { write: [''] });
    const heard = heardBy(mirror.find('days'));
    host.set('home', new URL('https://example.com/a'));
    mirror.update({ days: [new Date(0)], counts: JSON.parse('{ "__proto__": 1 }') });
    settle();
    expect(mirror.get('home')).toEqual(new URL('https://example.com/a'));
    expect([heard, host.get('days')]).toEqual([[[new Date(0)]], [new Date(0)]]);
    expect(Object.entries(host.get('counts')!)).toEqual([['__proto__', 1]]);
    expect(Object.isFrozen(mirror.get('counts'))).toBe(true);
  });

  it("may have a part of the host's schema, and reports a value that its own refuses", async () => {
    const host = new Configuration(schema);
    const part = { Look: { size: v.integer({ default: 1, max: 5 }) } };
    const { mirror, settle, reported } = await mirrorOf(host, part as typeof schema);
    host.update({ 'Look.size': 6, 'Look.theme': 'dark' });
    settle();
    expect(valuesOf(mirror)).toEqual({ 'Look.size': 1 });
    expect(reported).toMatchObject([{ code: 'invalid-value', message: expect.stringMatching(/schema differs/) }]);
  });

  it('can be served in turn', async () => {
    const first = await mirrored();
    const second = await mirrorOf(first.mirror, schema, { write: ['Look'] });
    second.mirror.set('Look.size', 5);
    first.host.set('Look.theme', 'dark');
    for (const link of [second, first, second]) link.settle();
    expect([first.host.get('Look.size'), second.mirror.get('Look.theme')]).toEqual([5, 'dark']);
  });
});

describe('a mirror of a host with no schema', () => {
  it('gains and loses names with it, and inserts its own', async () => {
    const host = new Configuration();
    host.set('App.a', '1');
    const { mirror, settle } = await mirrorOf(host, undefined, { write: ['App'] });
    host.set('Other.b', '2');
    host.reset('App.a');
    mirror.set('App.c', '3');
    settle();
    expect(valuesOf(mirror)).toEqual({ 'Other.b': '2', 'App.c': '3' });
    expect(valuesOf(host)).toEqual(valuesOf(mirror));
    expect(mirror.get('App.a')).toBeUndefined();
  });

  it('must have no schema either, and the other way round', async () => {
    await expect(mirrorOf(new Configuration(), schema as never)).rejects.toThrow('the host has no schema');
    await expect(mirrorOf(new Configuration(schema), undefined as never)).rejects.toThrow('the host has a schema');
  });
});
