import Conf from 'conf';
import { v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { open, scratch, valuesOf } from '../../support/files.js';

const { values, problems, saved } = editing('a.json');

describe('reading JSON', () => {
  it('reads comments, trailing commas, arrays, and null as absent', () => {
    expect(values('// c\n{ "a": { "b": 1.50, /* c */ "c": [true, "x",], "d": null, }, }')).toEqual({
      'a.b': '1.50',
      'a.c.0': 'true',
      'a.c.1': 'x',
    });
  });

  it('takes flat and nested spellings for one variable, and the last of two', () => {
    const schema = {
      editor: { size: v.integer(), font: v.string() },
      window: v.object({ w: v.integer(), h: v.integer() }),
    };
    const text = '{ "editor": { "size": 1, "font": "a" }, "editor.size": 2, "window.w": 3, "window": { "h": 4 } }';
    expect(values(text, schema)).toEqual({ 'editor.size': 2, 'editor.font': 'a', window: { w: 3, h: 4 } });
  });

  it("never splits a record's keys", () => {
    const schema = { files: { exclude: v.record(v.boolean()) } };
    const text = '{ "files.exclude": { "*.js": true } }';
    expect(values(text, schema)).toEqual({ 'files.exclude': { '*.js': true } });
    expect(saved(text, { 'files.exclude': { '*.js': true, 'a.b': false } }, schema)).toBe(
      '{ "files.exclude": { "*.js": true, "a.b": false } }',
    );
  });

  it.each([
    ['{ "n": 9007199254740993 }', v.number(), /2\^53/],
    ['{ "n": { "x": 1 } }', v.integer(), /must be an integer/],
    ['{ "n": [1, null] }', v.list(v.integer()), /n\.1 must be an integer/],
    ['{ "n": { "x": 1 } }', v.list(v.integer()), /must be a list/],
    ['{ "n": [1] }', v.record(v.integer()), /must be a record/],
    ['{ "n": 1 }', v.object({ x: v.integer() }), /must be an object/],
  ])('refuses the value in %s', (text, n, reason) => {
    expect(problems(text, { n })).toMatchObject([{ code: 'invalid-value', message: expect.stringMatching(reason) }]);
  });

  it.each(['[1]', '{\n"a": 1', '{ "a": 1 "b": 2 }', '{} {}'])('finds %j malformed', (text) => {
    expect(problems(text)).toMatchObject([{ code: 'malformed-profile' }]);
  });

  it('takes a file with only a $schema for one that sets nothing yet', () => {
    expect(problems('{ "$schema": "./schema.json" }', { n: v.integer() })).toEqual([]);
  });

  it("opens conf's file as it is, and conf opens ours", async () => {
    const conf = new Conf({ cwd: scratch() });
    conf.set({ theme: 'dark', window: { width: 800 }, recent: ['a'] });
    const schema = {
      theme: v.string(),
      window: { width: v.integer(), height: v.integer() },
      recent: v.list(v.string()),
    };
    const { manager, config } = open({ schema, profiles: [conf.path] });
    expect(valuesOf(config)).toEqual({ theme: 'dark', 'window.width': 800, recent: ['a'] });
    config.update({ 'window.height': 600, recent: ['a', 'b'] });
    await manager.save();
    expect({ ...conf.store }).toEqual({ theme: 'dark', window: { width: 800, height: 600 }, recent: ['a', 'b'] });
  });
});

describe('editing JSON', () => {
  it("keeps an entry's JSON type, and the digits of other numbers", () => {
    const schema = { a: v.integer(), b: v.boolean(), c: v.integer(), d: v.boolean() };
    const text = '{"a":"1","b":"False","c":1,"d":0,"e":1.000000000000000000001}';
    expect(saved(text, { a: 2, b: true, c: 2, d: true }, schema)).toBe(
      '{"a":"2","b":"True","c":2,"d":1,"e":1.000000000000000000001}',
    );
    expect(saved('{"a":1,"b":true,"c":1}', { a: '2.50', b: 'false', c: '007' })).toBe('{"a":2.50,"b":false,"c":"007"}');
  });

  it.each([
    [
      'flat among flat keys',
      '{\n\t"a.b": 1,\n\t"c.d": 2 // c\n}',
      { 'a.x': 'y', 'e.f': 'g' },
      '{\n\t"a.b": 1,\n\t"a.x": "y",\n\t"c.d": 2, // c\n\t"e.f": "g"\n}',
    ],
    [
      'nested among nested keys',
      '{\n  "a": {}\n}',
      { 'b.c': 'd', 'a.x': 'y' },
      '{\n  "a": {\n    "x": "y"\n  },\n  "b": {\n    "c": "d"\n  }\n}',
    ],
    ['with a trailing comma where there is one', '{\n  "a": 1,\n}', { b: 'x' }, '{\n  "a": 1,\n  "b": "x",\n}'],
    ['in place of null', '{ "a": null }', { 'a.b': 'x' }, '{ "a": {"b": "x"} }'],
    ['below comments alone', '// c\n', { a: 'x' }, '// c\n{\n  "a": "x"\n}\n'],
    [
      'a reset of the last member',
      '{\n  "a": 1, // a\n  // b\n  "b": 2\n}',
      { b: undefined },
      '{\n  "a": 1 // a\n  // b\n}',
    ],
    [
      'a reset of every spelling',
      '{ "a": { "b": 1, "b": 2 }, "a.b": 3, "c": 4 }',
      { 'a.b': undefined },
      '{ "a": { }, "c": 4 }',
    ],
    [
      'a reset where the comma stands apart',
      '{\n  "a": 1\n  // c\n  ,\n  "b": 2\n}',
      { a: undefined },
      '{\n  // c\n  "b": 2\n}',
    ],
  ])('writes %s', (_what, before, changes, after) => expect(saved(before, changes)).toBe(after));

  it('changes only the items that changed', () => {
    const text = '{ "l": [\n  1.0, // one\n  2,\n  3 // three\n] }';
    expect(saved(text, { l: [1, 3, 4] }, { l: v.list(v.number()) })).toBe(
      '{ "l": [\n  1.0, // one\n  3, // three\n  4\n] }',
    );
    expect(saved(text, { l: [0, 1, 2, 3] }, { l: v.list(v.number()) })).toBe(
      '{ "l": [\n  0,\n  1.0, // one\n  2,\n  3 // three\n] }',
    );
  });
});
