import { ini, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';

const { values, problems, saved } = editing('a.ini');
const list = { l: v.list(v.string()) };

describe('reading INI', () => {
  it.each([
    [
      'keys before and in groups',
      'a=1\n; c\n# c\n[ g ] ; c\n b c = 2 \n[g][h]\nd=3',
      { a: '1', 'g.b c': '2', 'g.h.d': '3' },
    ],
    [
      'a comment only after white space',
      'a = 1 ; c\nb = pa#ss;word\nc = ; c\nd=#fff',
      { a: '1', b: 'pa#ss;word', c: '', d: '#fff' },
    ],
    ['quotes', 'a = " x ; y " ; c\nb = \'x\'\nc = "x" y\nd = "', { a: ' x ; y ', b: 'x', c: '"x" y', d: '"' }],
    ['Windows paths', 'a = C:\\new\\\nb = "\\\\host\\temp\\"', { a: 'C:\\new\\', b: '\\\\host\\temp\\' }],
    ['the last of a repeated key', 'a=1\na=2', { a: '2' }],
    ['brackets', 'l[]=a\nl[]\nl[]=b\nr[x][y]=c\nr["]"]=d', { 'l.0': 'b', 'r.x.y': 'c', 'r.]': 'd' }],
  ])('reads %s', (_what, text, expected) => {
    expect(values(text)).toEqual(expected);
    expect(problems(text)).toEqual([]);
  });

  it('fills lists and records', () => {
    expect(values('l=a\nl=b', list)).toEqual({ l: ['a', 'b'] });
    expect(values('l[]=a\nl[]', list)).toEqual({ l: [] });
    const schema = { r: v.record(v.record(v.integer())), s: v.record(v.integer()) };
    expect(values('r[a][b]=1\n[s]\nx.y=2', schema)).toEqual({ r: { a: { b: 1 } }, s: { 'x.y': 2 } });
  });

  it('warns of a line that is nothing, by its number, and keeps it', () => {
    expect(problems('a=1\nnonsense\n')).toMatchObject([{ severity: 'warning', line: 2 }]);
    expect(saved('a=1\nnonsense\n', { a: '2' })).toBe('a=2\nnonsense\n');
  });

  it('warns where a "#" may have been meant as a comment, and never writes such a line', () => {
    expect(values('a = x # y\nb = "x" # y\nc = red #fff')).toEqual({ a: 'x # y', b: 'x', c: 'red #fff' });
    expect(problems('a = x # y\nb = "x" # y\nc = red #fff')).toMatchObject([{ code: 'ambiguous-entry', line: 1 }]);
    expect(saved('a = 1', { a: 'x # y' })).toBe('a = "x # y"');
  });

  it('reads a command line as it stands, and warns of a key that ends at a colon', () => {
    expect(values('run = "/a b" --x "%U"')).toEqual({ run: '"/a b" --x "%U"' });
    expect(problems('url: file:///?a=b')).toMatchObject([{ code: 'ambiguous-entry' }]);
  });

  it('does not give the keys below a broken header to the group before', () => {
    expect(values('[a]\nx=1\n[b\nx=2')).toEqual({ 'a.x': '1' });
  });
});

describe('editing INI', () => {
  it.each([
    [
      'a value before its comment',
      'a=1\t\t; c\nb = ; c\nd =\n',
      { a: '2', b: '3', d: '4' },
      'a=2\t\t; c\nb = 3 ; c\nd = 4\n',
    ],
    ['the last of a repeated key', 'a=1\na=2', { a: '3' }, 'a=1\na=3'],
    ['quotes where they were or are needed', "a='1'\nb=1", { a: '2', b: 'x ;y' }, 'a=\'2\'\nb="x ;y"'],
    [
      'a new key like its neighbours',
      '[g]\r\n\ta=1\r\n\r\n; h\r\n[h]',
      { 'g.b': '2', 'n.c': '3' },
      '[g]\r\n\ta=1\r\n\tb=2\r\n\r\n; h\r\n[h]\r\n\r\n[n]\r\n\tc=3',
    ],
    ['a key in no group above the first', '; g\n[g]\na = 1\n', { b: '2' }, 'b = 2\n\n; g\n[g]\na = 1\n'],
    [
      'a reset that keeps comments and leaves no duplicate',
      'a=1\n; above\na=2 ; beside\nb=3',
      { a: undefined },
      '; above\n; beside\nb=3',
    ],
  ])('writes %s', (_what, before, changes, after) => expect(saved(before, changes)).toBe(after));

  it('adds a key below the lines that continue another, and dotted where the file has such keys', () => {
    expect(saved('[a]\nx =\n  one\n  two\n', { 'a.y': '1' })).toBe('[a]\nx =\n  one\n  two\ny = 1\n');
    expect(saved('[a]\nb.c = 1\n[Date]\n', { 'Date.date.zone': 'UTC' })).toBe(
      '[a]\nb.c = 1\n[Date]\ndate.zone = UTC\n',
    );
  });

  it('keeps the form of a list', () => {
    expect(saved('l=a\nl=b\nx=1', { l: ['a', 'b', 'c'] }, list)).toBe('l=a\nl=b\nl=c\nx=1');
    expect(saved('l[]=a\n', { l: ['a', 'b'] }, list)).toBe('l[]=a\nl[]=b\n');
    expect(saved('l[]=a\n', { l: [] }, list)).toBe('l[]\n');
  });

  it('adds a section to a record of sections', () => {
    const schema = { db: v.record(v.object({ port: v.integer() })) };
    expect(saved('[db.a]\nport=1\n', { db: { a: { port: 1 }, b: { port: 2 } } }, schema)).toBe(
      '[db.a]\nport=1\n\n[db.b]\nport=2\n',
    );
  });

  it('refuses a line end, with the reason', () =>
    expect(() => saved('a=1', { a: 'x\ny' })).toThrow(/cannot hold a line end/));
});

describe('lines that other programs read as entries', () => {
  it.each([
    ['a colon line', '[a]\nPort: 80 ; c\nx=1\n', { 'a.port': '81' }, '[a]\nport=81\n; c\nx=1\n'],
    ['a bare key', 'x=1\nquick\ny=2', { quick: 'no' }, 'x=1\nquick=no\ny=2'],
    ['a colon line after the entry', 'a=1\na: 2\n', { a: '3' }, 'a=3\n'],
    ['the tail of a value', 'a =\n  one\n\n  two\nb = 1\n', { a: 'x' }, 'a = x\nb = 1\n'],
    ['the tail of a value that is reset', 'b = 1\na = x\n  and more\n', { a: undefined }, 'b = 1\n'],
    ['no indented value for a new key', 'a =\n  x>=1\n  y\n', { b: '2' }, 'a =\n  x>=1\n  y\nb = 2\n'],
    ['no key that may be one either', 'a = 1\n  x = 1\n', { b: '2' }, 'a = 1\n  x = 1\nb = 2\n'],
  ])('leaves behind %s', (_what, before, changes, after) => expect(saved(before, changes)).toBe(after));

  it.each([
    ['a =\n  x>=1\n', /indented line 2/],
    ['a = 1\n  quick\n', /indented line 2/],
    ['a: x?y=1\n', /line 1 gives it a value after ":"/],
  ])('refuses to set a in %j', (text, reason) => expect(() => saved(text, { a: '2' })).toThrow(reason));
});

describe('the dialect of eZ Components', () => {
  const ezc = editing('a.ini', { format: ini({ dialect: 'ezc' }) });
  const schema = { mode: v.integer(), colour: v.integer(), a: v.string(), b: v.string(), zip: v.string() };
  const text = 'mode = 0666\ncolour = 0xaabbcc\na = x ; y\nb = "\\"q\\" \\\\ \\n"\nzip = 0123';

  it('reads octal, escapes and no inline comments', () => {
    expect(ezc.values(text, schema)).toEqual({ mode: 438, colour: 11189196, a: 'x ; y', b: '"q" \\ \n', zip: '0123' });
    expect(values('mode = 0666', schema).mode).toBe(666);
  });

  it('writes a number in the base that it had', () => {
    expect(ezc.saved(text, { mode: 0o644, colour: 0xddeeff }, schema)).toMatch(/^mode = 0644\ncolour = 0xddeeff\n/);
  });
});
