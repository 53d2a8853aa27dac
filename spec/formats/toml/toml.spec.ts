import { readFileSync } from 'node:fs';
import { fileProfile, type Migration, type Schema, textProfile, toml, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, scratch, thrownBy, valuesOf } from '../../support/files.js';

const opened = (text: string, schema?: Schema) => open({ schema, profiles: [file('a.toml', text)] });

/** The text after one save. `undefined` resets, and a function is given the old value. */
function edited(text: string, values: Record<string, unknown>, schema?: Schema) {
  const path = file('a.toml', text);
  const { manager, config, reported } = open({ schema, profiles: [path] });
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) config.reset(name);
    else config.set(name, typeof value === 'function' ? value(config.get(name)) : value);
  }
  manager.saveSync();
  expect(manager.dirty).toBe(false);
  expect(reported.filter(({ severity }) => severity === 'error')).toEqual([]);
  return read(path);
}

describe('reading', () => {
  it('takes every way to spell a table', () => {
    const text = `a.b = 1\n"c.d" = 'x'\n[e.f.g]\nh = { i.j = true }\n[[k]]\nl = [\n 1, # one\n]\n[e]\nm = 2\n[k.n]\no = 3\n`;
    expect(valuesOf(opened(text).config)).toEqual({
      ...{ 'a.b': '1', 'c.d': 'x', 'e.f.g.h.i.j': 'true', 'e.m': '2' },
      ...{ 'k.0.l.0': '1', 'k.0.n.o': '3' },
    });
  });

  it.each(['9007199254740993', '0xFFFFFFFFFFFFFFF', 'inf', '-inf', 'nan', '1e999'])(
    'takes %s for no number',
    (text) => {
      expect(opened(`a = ${text}`, { a: v.number() }).reported).toMatchObject([{ code: 'invalid-value', line: 1 }]);
      expect(opened(`a = ${text}`, { a: v.json() }).config.get('a')).toBeTypeOf('string');
    },
  );

  it.each([
    ['a = 1\nb = hunter2\n', 2, 5, 'needs quotes'],
    ['a = 1\na = "hunter2"\n', 2, 1, 'multiple times'],
    ['a = "C:\\hunter2"', 1, 9, 'backslash'],
    ['a = “hunter2”', 1, 5, 'straight'],
    ['a = 1\rb = 2\r', 2, 1, 'CR alone'],
    ['```toml\na = 1\n```', 1, 1, 'code fence'],
    ['a = [1,', 1, 8, 'cut off'],
  ])('places the fault in %j', (text, line, column, cause) => {
    const { reported } = opened(text);
    expect(reported).toMatchObject([
      { code: 'malformed-profile', line, column, message: expect.stringContaining(cause) },
    ]);
    expect(JSON.stringify(reported)).not.toContain('hunter2');
  });

  it.each<(levels: number) => string>([
    (n) => `a = ${'['.repeat(n - 1)}1${']'.repeat(n - 1)}`,
    (n) => `${'a = {'.repeat(n - 1)}a = 1${'}'.repeat(n - 1)}`,
    (n) => `[${'a.'.repeat(n - 2)}a]\nb = 1`,
    (n) => `${'a.'.repeat(n - 1)}a = 1`,
  ])('has a limit of 64 levels (%#)', (textOf) => {
    expect(opened(textOf(64)).reported).toEqual([]);
    for (const n of [65, 20_000])
      expect(opened(textOf(n)).reported).toMatchObject([{ code: 'limit-exceeded', line: expect.any(Number) }]);
  });

  it.each(['"', "'", '"""', "'''"])('takes a very long string in %s', (quotes) => {
    const long = `\n${'[x\\😀\n'.repeat(50_000)}`.replaceAll('\n', quotes === "'" ? '' : '\n');
    const text = edited(`a = ${quotes}x${quotes}\r\n`, { a: long });
    expect(text.startsWith(`a = ${quotes}`)).toBe(true);
    expect(opened(text).config.get('a') === long).toBe(true);
    expect(edited(text, { a: 'x', b: 'y' })).toMatch(/^a = ["']+\s*x["']+\r\nb = .y.\r\n$/);
  });

  it('passes over a byte-order mark, and keeps it', () => {
    expect(open({ profiles: [textProfile('\uFEFFa = 1', toml())] }).config.get('a')).toBe('1');
    expect(edited('\uFEFFa = 1', { a: 2 })).toBe('\uFEFFa = 2');
  });

  it('opens the JSON that the first release wrote, which stays JSON', () => {
    const text = readFileSync(new URL('../../fixtures/first-release.toml', import.meta.url), 'utf8');
    expect(edited(text, { 'App.port': 81 }, { App: { port: v.integer() } })).toBe(text.replace('80', '81'));
  });
});

describe('a value keeps its spelling', () => {
  it.each([
    ['0xFF', 255, 171, '0xAB'],
    ['0xdead_beef', 0xdeadbeef, 0xabcde, '0xa_bcde'],
    ['0o755', 493, 420, '0o644'],
    ['0b0011', 3, 5, '0b0101'],
    ['0xFF', 255, -1, '-1'],
    ['1_000', 1000, -2500000, '-2_500_000'],
    ['+1', 1, 2, '+2'],
    ['1e3', 1000, 2500, '2.5e3'],
    ['1E+3', 1000, 0.01, '1E-2'],
    ['1.5', 1.5, 2, '2.0'],
    ['1_000.5', 1000.5, 12345, '12_345.0'],
    ['0xE1', 225, 1.5, '1.5'],
    ['1', 1, 1e20, '100000000000000000000.0'],
  ])('%s is %d, and %d is written as %s', (old, number, value, text) => {
    expect(opened(`a = ${old}`, { a: v.number() }).config.get('a')).toBe(number);
    expect(edited(`a = ${old} # c\n`, { a: value }, { a: v.number() })).toBe(`a = ${text} # c\n`);
  });

  it.each<[string, unknown, string]>([
    ['1.5', 2, '2.0'],
    ['1.5', '2', '2.0'],
    ['1.5', '2.50', '2.50'],
    ['1.5', 'inf', 'inf'],
    ['0o755', '420', '0o644'],
    ['1', '9007199254740993', '9007199254740993'],
    ['1', '99999999999999999999', '"99999999999999999999"'],
    ['true', 'false', 'false'],
    ['"1"', 2, '"2"'],
    ["'a'", 'C:\\b', "'C:\\b'"],
    ["'a'", "it's", `"it's"`],
    ['"a"', '\x1b\x7f\n', '"\\u001B\\u007F\\n"'],
    ['"""\na"""', 'b\n"c"', '"""\nb\n"c\\""""'],
    ["'''a'''", '\nb\\', "'''\n\nb\\'''"],
    ["'''a'''", "'''", `"""'''"""`],
    ['1979-05-27', '2024-02-29T07:32:00.000Z', '2024-02-29T07:32:00.000Z'],
    ['1979-05-27', '2023-02-29', '"2023-02-29"'],
    ['07:32:00', '08:00', '"08:00"'],
    ['"1979-05-27"', '2024-02-29', '"2024-02-29"'],
  ])('over %j, %j with no schema is %j', (old, value, text) => {
    expect(edited(`a = ${old}\n`, { a: value })).toBe(`a = ${text}\n`);
  });
});

describe('a new key', () => {
  it.each([
    ['', 'a.b.c', '[a.b]\nc = 1\n'],
    ['# t\n[t]\nx = 0\n', 'a', 'a = 1\n\n# t\n[t]\nx = 0\n'],
    ['#:schema s\n\n[t]\n', 'a', '#:schema s\na = 1\n\n[t]\n'],
    ['[t]\n  x=0 # c\n\n[t.u]\n', 't.a', '[t]\n  x=0 # c\n  a=1\n\n[t.u]\n'],
    ['x = 0\n\n[t.u]\n', 't.a', 'x = 0\n\n[t]\na = 1\n\n[t.u]\n'],
    ['[t]\nx = 0\n\n[u]\n', 't.v.a', '[t]\nx = 0\n\n[t.v]\na = 1\n\n[u]\n'],
    ['t.x = 0\ny = 0\n', 't.u.a', 't.x = 0\nt.u.a = 1\ny = 0\n'],
    ['t = {x = 0}\n', 't.u.a', 't = {x = 0, u.a = 1}\n'],
    ['t = {}\n', 't.a b', 't = { "a b" = 1 }\n'],
    ['[d]\nx = {v = 0}\n', 'd.y.v', '[d]\nx = {v = 0}\ny = {v = 1}\n'],
    ['[[t]]\n[[t]]\n', 't.0.a', '[[t]]\na = 1\n[[t]]\n'],
  ])('in %j, %s, gives %j', (text, name, expected) => expect(edited(text, { [name]: 1 })).toBe(expected));
});

describe('lists', () => {
  const schema = { s: v.list(v.object({ n: v.string(), p: v.integer() }), { key: 'n' }) };
  const a = '# on a\n[[s]]\nn = "a"\nborn = 1979-05-27\n\n[s.auth]\npw = 0xA\n';
  const b = '# on b\n[[s]]\nn = "b" # beside\n';
  const fresh = '[[s]]\nn = "c"\n';
  const between = (...items: string[]) => ['x = 1\n', ...items, '[z]\n'].join('\n');

  it.each<[string, (items: object[]) => unknown[], string]>([
    ['swapped', (s) => s.toReversed(), between(b, a)],
    ['swapped and changed', ([x, y]) => [{ ...y, p: 1 }, x], between(`${b}p = 1\n`, a)],
    ['less the first', (s) => s.slice(1), between(b)],
    ['less the last', (s) => s.slice(0, 1), between(a)],
    ['with a new first', (s) => [{ n: 'c' }, ...s], between(fresh, a, b)],
    ['with a new second', ([x, y]) => [x, { n: 'c' }, y], between(a, fresh, b)],
    ['emptied', () => [], 'x = 1\ns = []\n\n[z]\n'],
  ])('of tables are %s', (_what, s, expected) => expect(edited(between(a, b), { s }, schema)).toBe(expected));

  it('of tables keep a comment that only the first item has, as that of the list', () => {
    const [x, y] = ['[[s]]\nn = "x"\n', '[[s]]\nn = "y"\n'];
    const text = `# all\n${x}\n${y}`;
    expect(edited(text, { s: (s: object[]) => s.toReversed() }, schema)).toBe(`# all\n${y}\n${x}`);
    expect(edited(text, { s: (s: object[]) => [{ n: 'c' }, ...s] }, schema)).toBe(`# all\n${fresh}\n${x}\n${y}`);
    expect(edited(text, { s: (s: object[]) => s.slice(1) }, schema)).toBe(`# all\n\n${y}`);
  });

  it('move an item with a sub-table that stands apart', () => {
    const text = '[[s]]\nn = "b"\n\n[[s]]\nn = "a"\n\n[z]\n\n[s.auth]\npw = 1\n';
    expect(edited(text, { s: (s: object[]) => s.toReversed() }, schema)).toBe(
      '[[s]]\nn = "a"\n\n[s.auth]\npw = 1\n\n[[s]]\nn = "b"\n\n[z]\n',
    );
  });

  it('over several lines keep the comments with their items', () => {
    const text = "l = [\n  # on a\n  'a',\n  'b', # on b\n  'c', # on c\n]\n";
    expect(edited(text, { l: ['b', 'a', 'd'] }, { l: v.list(v.string()) })).toBe(
      "l = [\n  'b', # on b\n  # on a\n  'a',\n  'd',\n]\n",
    );
  });
});

it.each([[null], [[1, null]], [{ b: [{ c: null }] }]])('refuses the null in %j, and writes the rest', (value) => {
  const path = file('a.toml', 'a = 1\nb = 1\n');
  const { manager, config } = open({ schema: { a: v.json(), b: v.integer() }, profiles: [path] });
  config.update({ a: value, b: 2 });
  const { problems } = thrownBy(() => manager.saveSync());
  expect(problems).toMatchObject([{ name: 'a', message: expect.stringContaining('TOML has no null') }]);
  expect(read(path)).toBe('a = 1\nb = 2\n');
});

it('edits a file that was read from a cache', () => {
  const path = file('a.toml', '[a]\nb = 0xF\n');
  const options = { cache: scratch() };
  open({ profiles: [fileProfile(path, options)] });
  const { manager, config } = open({ profiles: [fileProfile(path, options)] });
  expect(config.get('a.b')).toBe('15');
  config.set('a.b', 16);
  manager.saveSync();
  expect(read(path)).toBe('[a]\nb = 0x10\n');
});

it('keeps an object whose last key goes', () => {
  const schema = { o: v.object({ a: v.integer(), b: v.integer({ default: 1 }) }) };
  expect(edited('o.a = 1\n', { o: { b: 1 } }, schema)).toBe('o = {}\n');
});

it('writes a file that is one variable, and its template', () => {
  const path = file('a.toml');
  const schema = { zoom: v.record(v.integer(), { default: { 'a.org': 1 } }) };
  const { manager, config } = open({ schema, profiles: [fileProfile(path, { mount: 'zoom', create: true })] });
  const template = read(path);
  expect(template).toMatch(/^# .*\n# "a.org" = 1\n$/);
  config.set('zoom', { 'b.org': 2 });
  manager.saveSync();
  expect(read(path)).toBe(`${template}"b.org" = 2\n`);
});

it('migrates names, and keeps how their values are spelled', () => {
  const path = file('a.toml', 'mode = 0o755\n\n[old] # c\nx = 1\n\n[old.y]\nz = 1979-05-27\n');
  const migrations: Migration[] = [({ rename }) => rename('old', 'new'), ({ rename }) => rename('mode', 'new2.mode')];
  open({ profiles: [path], migrations }).manager.saveSync();
  expect(read(path)).toBe(
    'varistoreVersion = 3\n\n[new] # c\nx = 1\n\n[new.y]\nz = 1979-05-27\n\n[new2]\nmode = 0o755\n',
  );
});

describe('a value that moves to another table', () => {
  it.each([
    ['2020-01-01', v.string({ renamedFrom: 'g.a' }), '2021-02-03', '2021-02-03'],
    ['1.5', v.number({ renamedFrom: 'g.a' }), 2, '2.0'],
    ['0o755', v.integer({ renamedFrom: 'g.a' }), 0o600, '0o600'],
  ])('keeps the type and spelling of %s', (old, a, value, expected) => {
    const text = edited(`[g]\na = ${old}\nz = 1\n[h]\nk = 1\n`, { 'h.a': value }, { h: { a } });
    expect(text).toBe(`[g]\nz = 1\n[h]\nk = 1\na = ${expected}\n`);
  });
});

describe('a number that is too long for the parser', () => {
  it.each(['', '1.', '0x'])('is named and placed (%j)', (lead) => {
    expect(opened(`a = 1\nb = ${lead}${'1'.repeat(1_000_000)}\n`).reported).toMatchObject([
      { code: 'limit-exceeded', line: 2, column: 5, message: expect.stringContaining('too many digits') },
    ]);
  });
});
