// How null, unions, tuples, json and `merge` are spelled, by a save and by hand.
import { join } from 'node:path';
import { argvProfile, envProfile, fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { editing } from '../support/formats/editing.js';
import { file, open, read } from '../support/files.js';
import { root } from '../support/processes.js';

const [xml, json, ini] = ['a.xml', 'a.json', 'a.ini'].map((name) => editing(name));
const text = v.nullable(v.string());
const size = v.union([v.integer(), v.string()]);
const pair = v.tuple([v.integer(), v.string()]);
const free = v.json();
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

describe('the stored spellings', () => {
  const checked = v.standard(z.string().nullable());
  const App = {
    none: text,
    word: text,
    checked,
    five: size,
    digit: size,
    pair,
    free,
    gaps: v.list(text),
    byKey: v.record(text),
  };
  const values = {
    ...{ none: null, word: 'null', checked: null, five: 5, digit: '5', pair: [1, 'a'], free: { a: [null, 'b ; c'] } },
    ...{ gaps: [null, 'null'], byKey: { 'a b': null, 'c d': 'null' } },
  };

  it.each(['kinds.xml', 'kinds.ini'])('of %s open, and are what a save writes', (name) => {
    const stored = read(join(root, 'spec/fixtures', name));
    const { config, reported } = open({ schema: { App }, profiles: [file(name, stored)] });
    expect([config.section('App').value, reported]).toEqual([values, []]);
    const changes = Object.fromEntries(Object.entries(values).map(([key, value]) => [`App.${key}`, value]));
    expect(editing(name).saved('', changes, { App })).toBe(stored);
  });

  it('of a validator keep their meaning', () => expect(ini.values('a = null', { a: checked })).toEqual({ a: 'null' }));
});

it('reads the environment and arguments', () => {
  const env = { X_A: 'null', X_B: '"null"', X_C: '"5"', X_J__a__b: '1', X_J__c: 'x', X_P__0: '1', X_P__1: '2' };
  const schema = { a: text, b: text, c: size, j: free, p: pair, n: size, q: pair };
  const profiles = [envProfile({ prefix: 'X_', env }), argvProfile(['--n', '5', '--q=[1,"a"]'])];
  const { config, reported } = open({ schema, profiles });
  const expected = { a: null, b: 'null', c: '5', j: { a: { b: 1 }, c: 'x' }, p: [1, '2'], n: 5, q: [1, 'a'] };
  expect([config.section('').value, reported]).toEqual([expected, []]);
});

it.each([
  [xml, '<A><j><a><b>1</b></a><!-- c --><l><item>x</item></l></j><p><item>1</item><item>y</item></p></A>'],
  [ini, '[A]\np[] = 1\np[] = y\n[A.j]\nl[] = x ; c\n[A.j.a]\nb = 1\n'],
  [json, '{"A": {"j": {"a": {"b": 1}, /* c */ "l": ["x"]}, "p": [1, "y"]}}'],
])('reads what is spelled out by hand, and edits it in place (%#)', (format, stored) => {
  const schema = { A: { j: free, p: pair } };
  expect(format.values(stored, schema)).toEqual({ 'A.j': { a: { b: 1 }, l: ['x'] }, 'A.p': [1, 'y'] });
  expect(format.problems(stored, schema)).toEqual([]);
  const saved = format.saved(stored, { 'A.j': { a: { b: 2 }, l: ['x'] }, 'A.p': [2, 'y'] }, schema);
  expect(saved).toBe(stored.replaceAll('1', '2'));
  for (const value of [null, 5, [1], { other: {} }]) {
    expect(format.values(format.saved(stored, { 'A.j': value }, schema), schema)['A.j']).toEqual(value);
  }
});

it('sets and resets a null that has a variable inside it', () => {
  const schema = { A: { b: text, 'b.p': v.integer() } };
  const nil = xml.saved('<A><b p="1">x</b></A>', { 'A.b': null }, schema);
  expect(nil).toBe(`<A ${XSI}><b p="1" xsi:nil="true"/></A>`);
  expect(xml.saved(nil, { 'A.b': undefined }, schema)).toBe(`<A ${XSI}><b p="1"/></A>`);
  expect(xml.saved('<A><b xsi:nil="true"/></A>', { 'A.b': undefined }, schema)).toBe('<A></A>');
  expect(json.values(json.saved('{"A":{"b":null}}', { 'A.b.p': 1 }, schema), schema)).toEqual({
    'A.b': null,
    'A.b.p': 1,
  });
});

it('keeps the quotes of a text that a migration moves', () => {
  const profiles = [file('a.ini', '[Old]\na = "null"\n')];
  const { config } = open({
    schema: { New: { a: text } },
    profiles,
    migrations: [(old) => old.rename('Old.a', 'New.a')],
  });
  expect(config.get('New.a')).toBe('null');
});

it('takes null as absent for other types', () => {
  const schema = { A: { n: v.integer({ default: 1 }), l: v.list(v.integer(), { default: [1] }) } };
  const stored = '<A><n xsi:nil="true"/><l xsi:nil="true"/></A>';
  expect([xml.values(stored, schema), xml.problems(stored, schema)]).toEqual([{ 'A.n': 1, 'A.l': [1] }, []]);
});

it('lists the forms of a union for a bad value', () => {
  const [found] = ini.problems('\nu = x', { u: v.union([v.integer(), v.enum(['auto'])]) });
  expect(found).toMatchObject({ line: 2, message: expect.stringMatching(/u must be .*an integer; or one of "auto"/) });
});

it.each([
  [xml, '<A><m><a><x>oops</x><y>1</y></a><b>worse</b></m></A>'],
  [xml, `<A m='{"a":{"x":"oops","y":1},"b":"worse"}'/>`],
  [ini, '[A]\nm[a][x] = oops\nm[a][y] = 1\nm[b] = worse\n'],
  [json, '{"A":{"m":{"a":{"x":"oops","y":1},"b":"worse"}}}'],
])('skips the bad members under merge, and a save leaves them (%#)', (format, stored) => {
  const schema = { A: { m: v.record(v.record(v.integer()), { merge: true }) } };
  expect(format.values(stored, schema)).toEqual({ 'A.m': { a: { y: 1 } } });
  expect(format.problems(stored, schema)).toMatchObject([
    { line: expect.any(Number), message: expect.stringContaining('A.m.a.x must be an integer') },
    { line: expect.any(Number), message: expect.stringContaining('A.m.b must be a record') },
  ]);
  for (const value of [{ a: { y: 2 }, c: {} }, { c: { z: 1 } }, {}]) {
    const saved = format.saved(stored, { 'A.m': value }, schema);
    expect(saved).toMatch(/oops[^]*worse|worse[^]*oops/);
    expect(format.values(saved, schema)).toEqual({ 'A.m': value });
  }
});

it.each([
  ['a.xml', [XSI, '<a xsi:nil="true"/>', '<p>[1,"x"]</p>']],
  ['a.ini', ['; a = null', '; p = [1,"x"]', '; j =\n']],
  ['a.json', ['// "a": null', '// "p": [1, "x"]']],
])('shows a null default in the template %s', (name, shown) => {
  const path = file(name);
  const A = {
    a: v.nullable(v.string(), { default: null }),
    p: v.tuple([v.integer(), v.string()], { default: [1, 'x'] }),
    j: free,
  };
  open({ schema: { A }, profiles: [fileProfile(path, { create: true })] });
  for (const part of shown) expect(read(path)).toContain(part);
});
