// What must hold in every format.
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { ConfigError, fileProfile, ini, json, ProfileManager, type Schema, textProfile, v, xml } from 'varistore';
import { describe, expect, it } from 'vitest';
import { conformingDotenv } from './dotenv/samples.js';
import { file, open, read, valuesOf } from '../support/files.js';
import { tomlConformance } from './toml/conformance.js';
import { KEYS, keyedLines } from '../support/formats/keyed-xml.js';
import { yamlConformance } from './yaml/conformance.js';

const AWKWARD = [
  ' ',
  '\t',
  '\r\n',
  '\n',
  '&lt;',
  '&',
  '&#10;',
  ']]>',
  '$&',
  '😀',
  '</a>',
  '<!--',
  '"',
  "'",
  ' ;',
  '#',
  '\\',
  '=',
  '[x]',
  '//',
  '/*',
  '{',
  ',',
  '.',
  '\u00a0',
  '\u2028',
  '007',
  'true',
  'null',
  'é',
];
const text = fc
  .array(fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ maxLength: 3 })), { maxLength: 4 })
  .map((parts) => parts.join(''));
const key = fc.oneof(
  fc.constantFrom('a', 'b', 'item', 'add', 'clear', 'key', 'name', 'value', '0', 'x.y', '__proto__', 'toString'),
  text,
);
const layout = fc.record({
  end: fc.constantFrom('\n', '\r\n'),
  indent: fc.constantFrom('', '  ', '\t'),
  comment: fc.boolean(),
  last: fc.boolean(),
});
type Layout = typeof layout extends fc.Arbitrary<infer T> ? T : never;
const lines = (all: (string | false)[], { end, last }: Layout) =>
  all.filter((line) => line !== false).join(end) + (last ? end : '');
const iniCannotHold = (value: unknown): boolean =>
  typeof value === 'string'
    ? /[\r\n]/.test(value) || /['"]\s*[;#=[\]]/.test(value)
    : typeof value === 'object' &&
      Object.entries(value as object)
        .flat()
        .some(iniCannotHold);

const FORMATS = [
  {
    name: 'xml',
    format: xml(),
    mayRefuse: () => false,
    document: (l: Layout) =>
      lines(
        [
          '<App>',
          l.comment && '<!-- kept -->',
          `${l.indent}<one>1</one>`,
          `${l.indent}<G p='x'>`,
          `${l.indent}${l.indent}<two><![CDATA[2]]></two> <!-- kept -->`,
          `${l.indent}${l.indent}<empty/>`,
          `${l.indent}</G>`,
          `${l.indent}<S><add key="k" value="3" /></S>`,
          '</App>',
        ],
        l,
      ),
  },
  {
    name: 'keyed xml',
    format: xml({ keys: KEYS }),
    mayRefuse: () => false,
    document: (l: Layout) => lines(keyedLines(l), l),
  },
  {
    name: 'json',
    format: json(),
    mayRefuse: () => false,
    document: (l: Layout) =>
      lines(
        [
          '{',
          l.comment && '// kept',
          `${l.indent}"App": {`,
          `${l.indent}${l.indent}"one": 1, /* kept */`,
          `${l.indent}${l.indent}"G": { "p": "x", "two": "2", "empty": "" },`,
          `${l.indent}${l.indent}"S.k": "3"${l.comment ? ',' : ''}`,
          `${l.indent}}`,
          '}',
        ],
        l,
      ),
  },
  ...([undefined, 'ezc'] as const).map((dialect) => ({
    name: dialect ?? 'ini',
    format: ini({ dialect }),
    mayRefuse: dialect ? () => false : iniCannotHold,
    document: (l: Layout) =>
      lines(
        [
          l.comment && '; kept',
          '[App]',
          `${l.indent}one = 1`,
          '',
          '[App.G]',
          'p=x',
          '# kept',
          'two = "2"',
          'empty =',
          '[App][S]',
          'k = 3',
        ],
        l,
      ),
  })),
  tomlConformance,
  conformingDotenv,
  yamlConformance(lines),
];

const endpoint = v.object({
  host: v.string({ required: true }),
  port: v.integer({ default: 80 }),
  tags: v.list(v.string()),
});
const anEndpoint = fc.record(
  { host: text, port: fc.nat(), tags: fc.array(text, { maxLength: 2 }) },
  { requiredKeys: ['host', 'port'], noNullPrototype: true },
);
const dictionary = <T>(item: fc.Arbitrary<T>) =>
  fc.array(fc.tuple(key, item), { maxLength: 3 }).map((pairs) => Object.fromEntries(pairs));
const TYPED = {
  text: [v.string(), text],
  'text.beside': [v.string(), text],
  number: [v.number(), fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0)],
  flag: [v.boolean(), fc.boolean()],
  list: [v.list(v.string()), fc.array(fc.oneof(text, fc.constantFrom('a', 'b')), { maxLength: 4 })],
  'G.grid': [v.list(v.list(v.integer())), fc.array(fc.array(fc.nat(3), { maxLength: 2 }), { maxLength: 3 })],
  'N.record': [v.record(v.string()), dictionary(text)],
  'S.list': [v.list(v.integer()), fc.array(fc.nat(3), { maxLength: 3 })],
  object: [endpoint, anEndpoint],
  objects: [v.list(endpoint), fc.array(anEndpoint, { maxLength: 3 })],
  named: [v.record(endpoint), dictionary(anEndpoint)],
} as const;

describe.each(FORMATS)('$name', ({ name, format, document, mayRefuse, ...more }) => {
  const mayRefuseName = 'mayRefuseName' in more ? more.mayRefuseName : mayRefuse;
  const load = <S extends Schema | undefined>(path: string, schema?: S) =>
    new ProfileManager({ schema, profiles: [fileProfile(path, { format })], onProblem() {} });
  const comments = (source: string) => source.match(/kept/g)?.length;

  it('reads back any string that is set, and moves nothing else', () => {
    const path = file('profile');
    const names = fc.constantFrom(
      'App.one',
      'App.G.p',
      'App.G.two',
      'App.G.empty',
      'App.S.k',
      'App.S.new',
      'App.new',
      'App.N.M.new',
    );
    const property = fc.property(
      layout,
      fc.array(fc.tuple(names, text), { minLength: 1, maxLength: 3 }),
      (style, sets) => {
        fc.pre(!sets.some(([, value]) => mayRefuse(value)));
        writeFileSync(path, document(style));
        const manager = load(path);
        const expected = { ...valuesOf(manager.configuration), ...Object.fromEntries(sets) };
        for (const [variable, value] of sets) manager.configuration.set(variable, value);
        manager.saveSync();
        const reopened = load(path);
        expect(reopened.problems).toEqual([]);
        expect(valuesOf(reopened.configuration)).toEqual(expected);
        expect(comments(read(path))).toBe(comments(document(style)));
        expect(read(path).endsWith('\n')).toBe(style.last);
        if (style.end === '\r\n') expect(read(path)).not.toMatch(/[^\r]\n/);
      },
    );
    fc.assert(property, { seed: 17, numRuns: 250 });
  });

  it('reads back every type through any run of sets and resets', () => {
    const path = file('profile');
    const schema = {
      App: { one: v.integer(), ...Object.fromEntries(Object.entries(TYPED).map(([each, [type]]) => [each, type])) },
    } as Schema;
    const edits = Object.entries(TYPED).map(([each, [, value]]) =>
      fc.tuple(fc.constant(`App.${each}`), fc.option(value as fc.Arbitrary<unknown>, { nil: undefined, freq: 6 })),
    );
    const saves = fc.array(fc.array(fc.oneof(...edits), { minLength: 1, maxLength: 4 }), {
      minLength: 6,
      maxLength: 10,
    });
    const property = fc.property(layout, saves, (style, rounds) => {
      writeFileSync(path, document(style));
      const manager = load(path, schema);
      const expected = valuesOf(manager.configuration);
      for (const round of rounds) {
        for (const [variable, value] of round.filter(([, each]) => !mayRefuse(each))) {
          if (value === undefined) manager.configuration.reset(variable);
          else manager.configuration.set(variable, value);
          expected[variable] = value;
        }
        manager.saveSync();
        const reopened = load(path, schema);
        expect(reopened.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
        expect(valuesOf(reopened.configuration)).toEqual(expected);
      }
      expect(comments(read(path))).toBe(comments(document(style)));
    });
    fc.assert(property, { seed: 4, numRuns: 80 });
  });

  it('keeps a name with markup in it as text', () => {
    const path = file('profile');
    const property = fc.property(layout, text, (style, part) => {
      const variable = `App.z${part}`;
      fc.pre(!mayRefuseName(part));
      writeFileSync(path, document(style));
      const manager = load(path);
      const expected = { ...valuesOf(manager.configuration), [variable]: 'value' };
      manager.configuration.set(variable, 'value');
      manager.saveSync();
      expect(valuesOf(load(path).configuration)).toEqual(expected);
    });
    fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it('gives the bytes that it had after a value is added and reset', () => {
    const path = file('profile');
    const property = fc.property(layout, fc.constantFrom('App.new', 'App.G.new', 'App.S.new'), (style, variable) => {
      writeFileSync(path, document(style));
      const manager = load(path);
      manager.configuration.set(variable, 'x');
      manager.saveSync();
      manager.configuration.reset(variable);
      manager.saveSync();
      expect(readFileSync(path, 'utf8')).toBe(document(style));
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });

  it('meets a cut-off or mutated file with a problem that has a place, or reads it', () => {
    const mutation = fc.tuple(
      fc.nat(300),
      fc.nat(200),
      fc.oneof(text, fc.constantFrom('<', '>', '<?', '<!', '<![CDATA[', '[', ']', '}', '\0')),
    );
    const property = fc.property(layout, fc.array(mutation, { minLength: 1, maxLength: 3 }), (style, mutations) => {
      const source = mutations.reduce(
        (all, [at, cut, put]) =>
          all.slice(0, at % all.length) + put + all.slice((at % all.length) + (cut % 7 === 0 ? 999 : cut % 4)),
        document(style),
      );
      const { problems } = new ProfileManager({ profiles: [textProfile(source, format)], onProblem() {} });
      for (const problem of problems)
        expect(problem).toMatchObject({
          code: expect.stringMatching(/^(malformed-profile|ambiguous-entry)$/),
          line: expect.any(Number),
        });
    });
    fc.assert(property, { seed: 7, numRuns: 1500 });
  });

  it('takes record keys that look like its own syntax', () => {
    const [path, schema] = [file('profile'), { App: { map: v.record(v.string()) } }];
    const map = { clear: '', '': '', ']]>"': 'x', '"a[x]': 'y', 'it\'s "so"': 'z' };
    const manager = load(path, schema);
    manager.configuration.set('App.map', map);
    manager.saveSync();
    expect(load(path, schema).configuration.get('App.map')).toEqual(map);
  });

  it('creates a missing file and its folder', async () => {
    const path = file('new/folder/profile');
    const schema = {
      App: { port: v.integer({ default: 1 }), untouched: v.integer({ default: 1 }), Log: { tags: v.list(v.string()) } },
    };
    const { manager, config } = open({ schema, profiles: [fileProfile(path, { format })] });
    config.update({ 'App.port': 2, 'App.Log.tags': ['a', 'b'] });
    await manager.save();
    expect(valuesOf(load(path, schema).configuration)).toEqual(valuesOf(config));
    expect(read(path)).not.toContain('untouched');
  });

  it('writes a template that sets nothing, and takes later saves', async () => {
    const path = file('profile');
    const App = (port: number) => ({
      App: {
        Net: { port: v.integer({ default: port, description: 'Where -- to\nlisten' }) },
        tags: v.list(v.string(), { default: ['a--', '*/'] }),
        key: v.string({ secret: true, default: 'hunter2' }),
      },
    });
    const { manager, config } = open({ schema: App(80), profiles: [fileProfile(path, { format, create: true })] });
    expect(read(path)).toMatch(/Where -.*- to listen[^]*port\W+80/);
    expect(read(path)).not.toContain('hunter2');
    expect(load(path, App(81)).configuration.get('App.Net.port')).toBe(81);
    expect(manager.problems).toEqual([]);
    config.set('App.Net.port', 90);
    await manager.save();
    expect(load(path, App(81)).configuration.get('App.Net.port')).toBe(90);
    expect(read(path)).toContain('to listen');
  });

  it('writes the other changes when it cannot hold one, and names that one', async () => {
    const path = file('profile', document({ end: '\n', indent: '', comment: true, last: true }));
    const { manager, config } = open({ profiles: [fileProfile(path, { format })] });
    // JSON holds any string, but an entry cannot be a value and a group.
    const variable = ['json', 'toml', 'yaml'].includes(name) ? 'App.G' : 'App.G.p';
    config.update({ 'App.one': '5', [variable]: 'a\0b' });
    const error = await manager.save().catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error).toMatchObject({ code: 'save-failed', problems: [{ name: variable }] });
    expect(valuesOf(load(path).configuration)).toMatchObject({ 'App.one': '5', 'App.G.p': 'x' });
    expect(manager.dirty).toBe(true);
  });
});
