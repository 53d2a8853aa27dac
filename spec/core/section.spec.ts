import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { Configuration, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open } from '../support/files.js';

const Range = v.group(
  { low: v.integer({ default: 1 }), high: v.integer({ default: 5 }) },
  { check: ({ low, high }) => (low > high ? 'low is above high' : undefined) },
);
const schema = { App: { B: v.string({ default: 'b' }), 'B.p': v.integer(), Range }, other: v.integer() };

describe('a section', () => {
  it('gives one frozen snapshot until something in it changes', () => {
    const config = new Configuration(schema);
    const section = config.section('App');
    const first = section.value;
    expect(first).toStrictEqual({ B: 'b', 'B.p': undefined, Range: { low: 1, high: 5 } });
    expect([first, first.Range].every(Object.isFrozen)).toBe(true);
    config.set('other', 1);
    expect(() => config.set('App.Range.low', 9)).toThrow();
    expect(section.value).toBe(first);
    config.set('App.B.p', 2);
    expect(section.value['B.p']).toBe(2);
    expect(section.value.Range).toBe(first.Range);
  });

  it('has a live object that always reads current', () => {
    const config = new Configuration(schema);
    const { live } = config.section('App');
    const { Range: range } = live;
    config.set('App.Range.low', 2);
    expect(range.low).toBe(2);
    expect(() => Object.assign(live, { B: 'c' })).toThrow(TypeError);
  });

  it('follows names that come and go where there is no schema', () => {
    const config = new Configuration();
    const section = config.section('A');
    const { live } = section;
    config.update({ 'A.B': 'x', 'A.B.p': '1', 'A.G.y': '2' });
    expect([section.value, live]).toEqual(Array(2).fill({ B: 'x', 'B.p': '1', G: { y: '2' } }));
    config.reset('A.G.y');
    expect(Object.keys(live)).toEqual(['B', 'B.p']);
  });

  it('keeps the live object equal to the snapshot, whatever names come and go', () => {
    const name = fc.array(fc.constantFrom('a', 'b', 'ab'), { minLength: 1, maxLength: 3 });
    const steps = fc.array(fc.tuple(name, fc.constantFrom('x', 'y', undefined)), { size: 'medium' });
    const property = fc.property(steps, (all) => {
      const config = new Configuration();
      const held = ['', 'a'].map((group) => [config.section(group), config.section(group).live] as const);
      for (const [keys, value] of all) {
        if (value) config.set(keys.join('.'), value);
        else config.reset(keys.join('.'));
        for (const [section, live] of held) expect(structuredClone(live)).toStrictEqual(section.value);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("a group's check", () => {
  const text = (low: number, high: number, B = 'b') => JSON.stringify({ App: { B, Range: { low, high } } });

  it('refuses a set or batch that breaks it, but lets a batch pass through a broken state', () => {
    const config = new Configuration(schema);
    expect(() => config.set('App.Range.low', 7)).toThrow(/App\.Range.*low is above high/);
    config.update({ 'App.Range.low': 7, 'App.Range.high': 8 });
    expect(() => config.reset('App.Range.high')).toThrow(/low is above high/);
    expect(config.section('App.Range').value).toEqual({ low: 7, high: 8 });
  });

  it('keeps the last good values on a reload that breaks it, while the rest applies', () => {
    const path = file('a.json', text(2, 3));
    const { manager, config } = open({ schema, profiles: [path] });
    const heard = vi.fn();
    config.section('App.Range').onChange((range) => heard(range));
    config.set('App.Range.low', 3);
    writeFileSync(path, text(9, 4, 'c'));
    manager.reload();
    expect(config.section('App').value).toEqual({ B: 'c', Range: { low: 3, high: 3 } });
    expect(manager.problems).toMatchObject([{ code: 'invalid-value', name: 'App.Range', profile: path, line: 1 }]);
    writeFileSync(path, text(9, 10));
    manager.reload();
    expect(heard.mock.calls.flat()).toEqual([
      { low: 3, high: 3 },
      { low: 9, high: 10 },
    ]);
    expect([manager.problems, manager.dirty]).toEqual([[], false]);
  });

  it('holds when revert brings back a set that no longer fits', () => {
    const { manager, config } = open({ schema, profiles: [file('a.json')] });
    config.set('App.Range.high', 9, { persist: false });
    config.set('App.Range.low', 7, { persist: false });
    config.update({ 'App.Range.high': 8 });
    config.batch(() => (config.set('App.Range.high', 20), config.set('App.Range.low', 15, { persist: false })));
    manager.revert();
    expect(config.section('App.Range').value).toEqual({ low: 1, high: 5 });
  });

  it("starts from the layer below, and never from another user's values", () => {
    const system = file('system.json', text(2, 3));
    const { manager, config } = open({ schema, profiles: [system, file('bad.json', text(9, 4))] });
    expect(config.section('App.Range').value).toEqual({ low: 2, high: 3 });
    manager.use([system, file('first.json', text(6, 7))]);
    manager.use([system, file('second.json', text(9, 4))]);
    expect(config.section('App.Range').value).toEqual({ low: 2, high: 3 });
  });
});

describe('a live object with no schema', () => {
  it('has a group for just as long as one of its members has a value', () => {
    const edits = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c', 'd.e', 'd.f'), fc.boolean()), { maxLength: 30 });
    const property = fc.property(edits, (all) => {
      const config = new Configuration();
      const { live } = config.section('');
      const set = new Set<string>();
      for (const [key, isSet] of all) {
        if (isSet) config.set(`g.${key}`, 1);
        else config.reset(`g.${key}`);
        set[isSet ? 'add' : 'delete'](key);
        expect(Object.keys(live)).toEqual(set.size > 0 ? ['g'] : []);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the snapshot of a wide group', () => {
  it('is a plain frozen object with its keys in order, whatever they are', () => {
    const keys = ['__proto__', 'constructor', ...Array.from({ length: 300 }, (_, at) => `k${at}`)];
    const config = new Configuration();
    for (const key of keys) config.set(`A.${key}`, key);
    const { value } = config.section('A');
    expect(Object.entries(value)).toEqual(keys.map((key) => [key, key]));
    expect([Object.getPrototypeOf(value) === Object.prototype, Object.isFrozen(value)]).toEqual([true, true]);
  });
});
