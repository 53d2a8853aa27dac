import { fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';

const { values, problems, saved } = editing('settings.yaml');
const strings = { l: v.list(v.string()) };
const hosts = { l: v.list(v.object({ id: v.string(), port: v.integer(), tags: v.list(v.string()) }), { key: 'id' }) };

describe('reading', () => {
  it('gives a string variable the text as it is written', () => {
    const schema = { a: v.string(), b: v.string(), c: v.boolean(), d: v.integer(), e: v.nullable(v.string()) };
    expect(values('a: 1.10\nb: 010\nc: yes\nd: 0o17\ne: ~\n', schema)).toEqual({
      a: '1.10',
      b: '010',
      c: true,
      d: 15,
      e: null,
    });
  });

  it.each(['\n', '\r\n', '\r'])('reads and keeps the line end %j', (end) => {
    const text = ['a: |', '  x', '  y', 'b:', '  c: 1', ''].join(end);
    expect(values(text)).toEqual({ a: 'x\ny\n', 'b.c': '1' });
    expect(saved(text, { a: 'p\nq\n', 'b.d': 'z' })).toBe(
      ['a: |', '  p', '  q', 'b:', '  c: 1', '  d: z', ''].join(end),
    );
  });

  const laughs = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at}, `.repeat(9)}]\n`).join('');
  it.each([
    ['a: 1\n---\nb: hunter2\n', /second YAML document/, 2, 1],
    ['a: !hunter2 x\n', /tag is not known/, 1, 4],
    ['a: !!bool 1\n', /type that this tag names/, 1, 4],
    ['a: 1\n[hunter2]: 1\n', /key is a list or a mapping/, 2, 1],
    ['# c\n- hunter2\n', /must be a mapping/, 2, 1],
    ['a: 1\nb: 2\n"a": hunter2\n', /repeated; it is on line 1/, 3, 1],
    ['a:\n\tb: hunter2\n', /tab is used for indentation/, 2, 1],
    ['a:\n\u00a0\u00a0b: hunter2\n', /no-break space/, 2, 1],
    ['a:\u00a0hunter2\n', /no-break space/, 1, 1],
    ['a: 1\nb:\u00a0hunter2\n', /no-break space/, 2, 1],
    ['a:\n  b:\u00a0hunter2\n', /no-break space/, 1, 1],
    ['a: 07\nb: "010"\nc: 089\nd: 0755\n', /octal in YAML 1.1/, 4, 1],
    ['a: *hunter2\n', /no anchor/, 1, 4],
    ['a: &x\n  b: *x\n', /circle/, 2, 6],
    ['a:\n  <<: hunter2\n', /merge key/, 2, 3],
    ['a: "\\hunter2"\n', /backslash/, 1, 5],
    ['a: |hunter2\n', /not valid YAML/, 1, 5],
    ['a: b: hunter2\n', /needs quotes/, 1, 4],
    [`a0: &a0 x\n${laughs}`, /aliases .* limit/, 7, 10],
  ])('names and locates the trouble in %j', (text, message, line, column) => {
    const found = problems(text);
    expect(found).toMatchObject([{ message: expect.stringMatching(message), line, column }]);
    expect(JSON.stringify(found)).not.toContain('hunter2');
  });

  it.each([
    ['flow', (levels: number) => `a: ${'['.repeat(levels - 1)}1${']'.repeat(levels - 1)}`],
    ['block', (levels: number) => `a:\n${'- '.repeat(levels - 1)}1`],
  ])('reads 64 levels in %s style, and no more', (_style, nested) => {
    expect(problems(nested(64))).toEqual([]);
    for (const levels of [65, 100_000]) expect(problems(nested(levels))).toMatchObject([{ code: 'limit-exceeded' }]);
  });

  it('counts the levels that aliases add', () => {
    const chain = Array.from({ length: 70 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}]\n`).join('');
    expect(problems(`a0: &a0 x\n${chain}`)).toMatchObject([{ code: 'limit-exceeded', line: 65 }]);
  });
});

describe('saving', () => {
  it.each([
    ['a:   1   # c\n', { a: '2' }, 'a:   2   # c\n'],
    ['a: 1.5\n', { a: '2.50' }, 'a: 2.50\n'],
    ['a: yes\n', { a: 'no' }, 'a: no\n'],
    ['a: x\n', { a: 'no', on: '1:30' }, 'a: "no"\n"on": "1:30"\n'],
    ['a: \'x\'\nb: "x"', { a: "it's", b: 'z' }, "a: 'it''s'\nb: \"z\""],
    ['a: # c\nb: 1\n', { a: 'x' }, 'a: x # c\nb: 1\n'],
    ['a: !!int 1\nb: !!str 1\n', { a: 'x', b: 'x' }, 'a: x\nb: !!str x\n'],
    ['a: | # c\n    x\n\nb: 1\n', { a: 'p\n\nq' }, 'a: |- # c\n    p\n\n    q\n\nb: 1\n'],
    ['a: >\n  x\n  y\n', { a: 'p\nq\n' }, 'a: >\n  p\n\n  q\n'],
    ['a: |\n  x\n', { a: ' p\n' }, 'a: |2\n   p\n'],
    ['a: |+\n  x\n\nb: 1\n', { a: 'p\n\n\n' }, 'a: |+\n  p\n\n\nb: 1\n'],
    ['a: | # c\n  x\nb: 1\n', { a: 'p\0' }, 'a: "p\\u0000" # c\nb: 1\n'],
    [
      'a:\n    b: 1\n    # c\n\nd: 1\n',
      { 'e.f': 'x', 'a.g.h': 'x' },
      'a:\n    b: 1\n    g:\n        h: x\n    # c\n\nd: 1\ne:\n    f: x\n',
    ],
    ['a: { b: 1 }\n', { 'a.c': 'x,y' }, 'a: { b: 1, c: "x,y" }\n'],
    ['a: { b: 1, c: 2, d: 3 }\n', { 'a.c': undefined, 'a.d': undefined }, 'a: { b: 1 }\n'],
    ['a: # c\n  b: 1\nd: 1\n', { 'a.b': undefined }, 'a: {} # c\nd: 1\n'],
    ['a: {}\n', { 'a.b': 'x' }, 'a:\n  b: x\n'],
    ['# c\n---\n...\n', { a: 'x' }, '# c\n---\na: x\n...\n'],
    ['l:\n- a: 1\n  b: 2\n', { 'l.0.a': undefined }, 'l:\n- b: 2\n'],
  ])('edits %j with %j', (text, changes, expected) => {
    expect(saved(text, changes)).toBe(expected);
  });

  it('keeps the spelling of booleans and numbers, and quotes a declared string', () => {
    const schema = { a: v.boolean(), b: v.boolean(), c: v.integer(), d: v.integer(), e: v.string(), f: v.number() };
    const changes = { a: false, b: false, c: 255, d: 8, e: '1.20', f: 1e21 };
    expect(saved('a: Yes\nb: TRUE\nc: 0x1F\nd: 0o7\ne: 1.10\nf: 1\n', changes, schema)).toBe(
      'a: No\nb: FALSE\nc: 0xFF\nd: 0o10\ne: "1.20"\nf: 1.0e+21\n',
    );
  });

  it('writes sequences as the file does', () => {
    const schema = { ...strings, m: strings.l };
    expect(saved('l:\n- a\n', { l: ['z', 'a', 'b'], m: ['c'] }, schema)).toBe('l:\n- z\n- a\n- b\nm:\n- c\n');
    expect(saved('l: [a, b]\n', { l: ['b', 'c'] }, strings)).toBe('l: [b, c]\n');
    expect(saved('l:\n- a\n', { l: [] }, strings)).toBe('l: []\n');
  });

  it('moves and removes comments with their items', () => {
    const text = 'l:\n  # A\n  - a # a\n  # B\n  - b\n  - c # c\n';
    expect(saved(text, { l: ['c', 'b', 'a'] }, strings)).toBe('l:\n  - c # c\n  # B\n  - b\n  # A\n  - a # a\n');
    expect(saved(text, { l: ['b', 'd'] }, strings)).toBe('l:\n  # B\n  - b\n  - d\n');
  });

  it('edits items while they move', () => {
    const text = 'l:\n- id: a\n  tags:\n  - p\n  - q # q\n  # under a\n# B\n- id: b\n  x: 1\n';
    const l = [{ id: 'b', port: 1 }, { id: 'a', tags: ['p'] }, { id: 'c' }];
    expect(saved(text, { l }, hosts)).toBe(
      'l:\n# B\n- id: b\n  x: 1\n  port: 1\n- id: a\n  tags:\n  - p\n  # under a\n- id: c\n',
    );
  });
});

describe('anchors, aliases and merge keys', () => {
  const merged = 'base: &b\n  a: 1\n  when: 2001-01-01\nprod:\n  <<: *b\n  c: 3\n';
  const base = 'base: &b\n  a: 1\n  when: 2001-01-01\n';

  it('reads them, the own key first and then the first merged', () => {
    expect(values('a: &a {x: 1}\nb: &b {x: 2, y: 2, z: 2}\nc: {z: 3, <<: [*a, *b]}\nd: *a\n')).toMatchObject({
      'c.x': '1',
      'c.y': '2',
      'c.z': '3',
      'd.x': '1',
    });
  });

  it.each([
    [merged, { 'prod.a': '2' }, `${merged}  a: 2\n`],
    [merged, { 'prod.c': '4' }, merged.replace('3', '4')],
    [merged, { 'base.a': '2' }, `${merged.replace('a: 1', 'a: 2')}  a: 1\n`],
    [merged, { 'prod.a': undefined }, `${base}prod:\n  c: 3\n  when: 2001-01-01\n`],
    [merged, { 'base.n': 'x' }, `${base}  "n": x\nprod:\n  c: 3\n  a: 1\n  when: 2001-01-01\n`],
    ['a: &x 1\nb: *x\nc: *x\n', { b: '2' }, 'a: &x 1\nb: 2\nc: *x\n'],
    ['a: &x yes\nb: *x # c\n', { a: 'z' }, 'a: &x z\nb: yes # c\n'],
    ['a: &x 1\nb: *x\n', { a: undefined }, 'b: 1\n'],
    [`${base}b: *b\n`, { 'b.a': '2' }, `${base}b:\n  a: 2\n  when: 2001-01-01\n`],
  ])('edits %j with %j in that place only', (text, changes, expected) => {
    expect(saved(text, changes)).toBe(expected);
  });

  it('leaves no alias above its anchor when items move', () => {
    const l = [
      { id: 'b', port: 1 },
      { id: 'a', port: 1 },
    ];
    expect(saved('l:\n- id: a\n  port: &p 1\n- id: b\n  port: *p\n', { l }, hosts)).toBe(
      'l:\n- id: b\n  port: 1\n- id: a\n  port: &p 1\n',
    );
  });

  it('keeps a key that is an alias, and the alias of a key', () => {
    expect(saved('name: &x k\n*x : 1\n', { name: 'z' })).toBe('name: &x z\nk : 1\n');
    expect(saved('&x k: 1\nb: *x\n', { k: undefined })).toBe('b: k\n');
  });
});

describe("a file's name", () => {
  it.each(['new.yaml', 'new.yml', 'app.yml.dist'])('makes %s YAML', (name) => {
    const path = file(name);
    const { manager, config } = open({ profiles: [path] });
    config.set('a.b', 'x');
    manager.saveSync();
    expect(read(path)).toBe('a:\n  b: x\n');
  });

  it('leaves JSON as JSON, and takes a flow mapping for YAML', () => {
    expect(saved('{"a": "x"}', { b: 'z' })).toBe('{"a": "x", "b": "z"}');
    expect(saved('{a: x}', { b: 'z' })).toBe('{a: x, b: z}');
    expect(problems('{"a": 1 "b": 2}')[0]?.message).toMatch(/JSON/);
  });
});

describe('an entry that moves to another group', () => {
  function migrated(text: string) {
    const path = file('a.yaml', text);
    open({ profiles: [path], migrations: [({ rename }) => rename('g.x', 'h.x')] });
    return read(path).replace('varistoreVersion: 2\n', '');
  }

  it('keeps the spelling of its keys and values', () => {
    const x =
      '  x:\n    on: yes\n    200: 2020-01-01\n    q: "no"\n    s: |\n      a\n      b\n    l:\n      - >-\n        c\n';
    expect(migrated(`g:\n  z: 1\n${x}h:\n  k: 1\n`)).toBe(`g:\n  z: 1\nh:\n  k: 1\n${x}`);
  });

  it('takes no comment into a block scalar', () => {
    expect(migrated('h:\n  k: 1\n\n    # why\ng:\n  z: 1\n  x: |\n    a\n')).toBe(
      'h:\n  k: 1\n  x: "a\\n"\n\n    # why\ng:\n  z: 1\n',
    );
  });

  it('keeps the spelling of undeclared fields', () => {
    const schema = { m: { o: v.object({ p: v.integer() }, { renamedFrom: 'o' }) } };
    expect(saved('o:\n  p: 1\n  on: yes\n', { 'm.o': { p: 2 } }, schema)).toBe('m:\n  o:\n    p: 2\n    on: yes\n');
  });
});

describe('a file with no last line end', () => {
  it.each([
    ['a: |\n  x\nb: 1', { b: undefined }, 'a: |\n  x\n'],
    ['a: |+\n  x\n\nb: 1', { b: undefined }, 'a: |+\n  x\n\n'],
    ['a: |+\n  x', { a: 'y\n\n' }, 'a: |+\n  y\n\n'],
    ['a: |-\n  x\nb: 1', { b: undefined }, 'a: |-\n  x'],
    ['b: 1\na: |\n  x', { b: '2' }, 'b: 2\na: |\n  x'],
  ])('gets one only where a value needs it: %j', (text, changes, expected) => {
    expect(saved(text, changes)).toBe(expected);
  });
});

it('keeps a float a float with no schema', () => {
  expect(saved('a: 1.5\n', { a: '2' })).toBe('a: 2.0\n');
});

describe('a file that is one variable', () => {
  it.each([
    [undefined, '---\n{}\n', '---\nb: 2\n'],
    ['a: 1\n', '---\n{}\n', '---\nb: 2\n'],
    ['# c\n\na: 1', '# c\n\n{}', '# c\n\nb: 2'],
    ['---\r\na: 1\r\n...\r\n', '---\r\n{}\r\n...\r\n', '---\r\nb: 2\r\n...\r\n'],
  ])('can be empty, and be filled again: %j', (text, empty, filled) => {
    const path = file('a.yaml', text);
    const schema = { r: v.record(v.integer(), { default: { z: 1 } }) };
    const load = () => open({ schema, profiles: [fileProfile(path, { mount: 'r' })] });
    for (const [value, expected] of [
      [{}, empty],
      [{ b: 2 }, filled],
    ]) {
      const { manager, config } = load();
      config.set('r', value);
      manager.saveSync();
      expect([read(path), load().config.get('r')]).toEqual([expected, value]);
    }
  });
});
