import { Configuration, fileProfile, ini, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, thrownBy, valuesOf } from '../support/files.js';

const dotted = (levels: number) => Array<string>(levels).fill('a').join('.');
const inElements = (levels: number, inside: string) => '<a>'.repeat(levels) + inside + '</a>'.repeat(levels);

describe('levels in a file', () => {
  const codesOf = (name: string, text: string) =>
    open({ profiles: [file(name, text)] }).reported.map(({ code }) => code);

  it.each<[string, string, (levels: number) => string]>([
    ['nested keys', 'a.json', (n) => `{"${dotted(30)}":{"${dotted(n - 30)}":1}}`],
    ['a list', 'a.json', (n) => `{"${dotted(n - 2)}":[[1]]}`],
    ['a section and its key', 'a.ini', (n) => `[${dotted(30)}]\n${dotted(n - 30)}=1`],
    ['YAML keys', 'a.yaml', (n) => `${dotted(30)}:\n  ${dotted(n - 30)}: 1`],
    ['brackets', 'a.ini', (n) => `${dotted(30)}[${dotted(n - 30)}]=1`],
    ['tags', 'a.xml', (n) => inElements(30, `<${dotted(n - 30)}/>`)],
    ['the key of an add', 'a.xml', (n) => inElements(30, `<add key="${dotted(n - 30)}" value="1"/>`)],
    ['an attribute', 'a.xml', (n) => inElements(63, `<b ${dotted(n - 63)}="1"/>`)],
  ])('count across %s', (_what, name, textOf) => {
    expect(codesOf(name, textOf(64))).toEqual([]);
    expect(codesOf(name, textOf(65))).toEqual(['limit-exceeded']);
  });

  it('count in JSON that is kept in a text', () => {
    const profiles = [file('a.xml', `<A o='{"${dotted(100_000)}":1}'/>`)];
    const { reported } = open({ schema: { A: { o: v.object({ n: v.integer() }) } }, profiles });
    expect(reported).toMatchObject([{ name: 'A.o', message: expect.stringContaining('64 levels') }]);
  });
});

describe('levels in a name, with no schema,', () => {
  it.each([65, 50_000])('are refused at %i', (levels) => {
    const config = new Configuration();
    const name = dotted(levels);
    const uses = [
      () => config.set(name, 'x'),
      () => config.update({ b: 'x', [name]: 'x' }),
      () => config.reset(name),
      () => config.find(name),
      () => config.section(name),
      () => config.inspect(name),
    ];
    for (const error of uses.map(thrownBy)) {
      expect(error).toMatchObject({ name: 'ConfigError', code: 'limit-exceeded' });
      expect(JSON.stringify(error.problems).length).toBeLessThan(300);
    }
    expect([config.get(name), config.has(name), config.names()]).toEqual([undefined, false, []]);
  });

  it('are saved and read at 64', async () => {
    const profiles = [file('a.json')];
    const { manager, config } = open({ profiles });
    config.set(dotted(64), 'x');
    await manager.save();
    expect(open({ profiles }).config.get(dotted(64))).toBe('x');
  });

  it('may be more where a profile gives the name', () => {
    const path = file('a.xml', inElements(63, '<b p="1"/><b p="2"/>'));
    const { config, reported } = open({ profiles: [fileProfile(path, { mount: 'm', readonly: true })] });
    const group = `m.${dotted(63)}.b.1`;
    expect(config.section(group).value).toEqual({ p: '2' });
    config.set(`${group}.p`, '3', { persist: false });
    expect([config.find(`${group}.p`).value, reported]).toEqual(['3', []]);
  });
});

describe('no-break spaces in JSON', () => {
  it.each([
    '{ /* 5" */ "a": "x\u00a0y",\u00a0"b":\u202f"z" }',
    '{ /* " */\u00a0"a": "x\u00a0y", /* " */ "b": "z" }',
    '{ // 5" /*\r\u00a0"a": "x\u00a0y", /*/ " // */\u00a0"b": "z" }',
  ])('are kept in strings and skipped outside them in %j', (text) => {
    const { config, reported } = open({ profiles: [file('a.json', text)] });
    expect([valuesOf(config), reported]).toEqual([{ a: 'x\u00a0y', b: 'z' }, []]);
  });

  it.each(['//\u00a0', '/*\u00a0', '"\u00a0', '\u00a0\\'])('are kept in the string %j', (value) => {
    const { config } = open({ profiles: [file('a.json', `{"a":${JSON.stringify(value)},\u00a0"b":"*/"}`)] });
    expect(valuesOf(config)).toEqual({ a: value, b: '*/' });
  });
});

describe('millions of escapes', () => {
  const long = `\u00a0${'a\n'.repeat(4e6)}`;

  it('are read in a JSON string', () => {
    const { config } = open({ profiles: [file('a.json', JSON.stringify({ a: long }))] });
    expect(config.get('a') === long).toBe(true);
  });

  it('are read in an eZ key', () => {
    const path = file('a.ini', `${JSON.stringify(long)} = 1\n`);
    const { config } = open({ profiles: [fileProfile(path, { format: ini({ dialect: 'ezc' }) })] });
    expect(config.get(long)).toBe('1');
  });
});

describe('numbers in JSON that is kept in a text', () => {
  const openWith = <T extends ReturnType<typeof v.list>>(type: T, json: string) =>
    open({ schema: { A: { x: type } }, profiles: [file('a.xml', `<A x='${json}'/>`)] });

  it('keep their digits', () => {
    const numbers = ['12345678901234567890', '1.10', '1e999', '-0', '1E+2', '0.0000001', '7', '-1.5'];
    for (const some of [numbers, ...numbers.map((each) => [each])]) {
      expect(openWith(v.list(v.string()), `[${some.join(', ')}]`).config.get('A.x')).toEqual(some);
    }
  });

  it('are told from digits in strings and keys', () => {
    const json = String.raw`[{"b":0.10,"1.0":"\"2.0\\","7":3.0,"b":4.50,"c":true}]`;
    const { config } = openWith(v.list(v.record(v.string())), json);
    expect(config.get('A.x')).toEqual([{ b: '4.50', '1.0': '"2.0\\', 7: '3.0', c: 'true' }]);
  });

  it('read as numbers, unless they would be rounded', () => {
    expect(openWith(v.list(v.number()), '[1.10, 1e2, 5]').config.get('A.x')).toEqual([1.1, 100, 5]);
    expect(openWith(v.list(v.number()), '[9007199254740993]').reported).toMatchObject([{ code: 'invalid-value' }]);
  });

  it('are found after a string of some megabytes', () => {
    const { config } = openWith(v.list(v.string()), `["${'a\\n'.repeat(4e6)}", 1.10]`);
    expect((config.get('A.x') as string[])[1]).toBe('1.10');
  });
});
