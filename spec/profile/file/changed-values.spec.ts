// A save reads, checks and types again only what it has changed. It must always agree with reading the whole file.
import { statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Entry, fileProfile, json, ProfileManager, type TextFormat, v, xml } from 'varistore';
import { file, open, read, scratch, thrownBy } from '../../support/files.js';

const text = fc.oneof(
  fc.constantFrom('', 'a', 'aa', '1', '11', 'true', 'null', ' a', 'a b', 'é€', '😀', '\u00A0', '\u2028', ']]>', '[1]'),
  fc.string({ unit: fc.constantFrom(...'a1 "\'<>&/\\,\n\r\t'.split('')), maxLength: 4 }),
);
const number = fc.oneof(fc.integer({ min: -2, max: 12 }), fc.integer());

const members = {
  a: v.integer({ default: 0 }),
  b: v.string({ default: 'none' }),
  c: v.boolean({ default: false }),
  moved: v.string({ default: '', renamedFrom: ['App.old'] }),
  g: { s: v.string({ default: '' }), n: v.number({ default: 0 }) },
  list: v.list(v.integer(), { default: [] }),
  map: v.record(v.string(), { default: {} }),
  long: v.list(v.integer(), { default: [] }),
};
const schema = { App: members };

const set = fc.oneof(
  fc.tuple(fc.constantFrom('a', 'g.n'), number),
  fc.tuple(fc.constantFrom('b', 'g.s', 'moved'), text),
  fc.tuple(fc.constant('c'), fc.boolean()),
  fc.tuple(fc.constant('list'), fc.tuple(fc.constant(1), number)),
  fc.tuple(fc.constant('map'), fc.record({ k: text })),
);

/** A set and a save, or an outside edit of the nth digit. */
const step = fc.oneof(
  { weight: 3, arbitrary: fc.array(set, { minLength: 1, maxLength: 2 }) },
  { weight: 1, arbitrary: fc.record({ nth: fc.nat(12), digits: fc.constantFrom('7', '77', '1.5') }) },
);

const LONG = `[${'1,\n'.repeat(12_000)}1]`;
const TEXTS = {
  json: [
    '{"App": {"a": 1,|"b": "x",|"c": true,|"old": "5",|"g": {"s": "y", "n":|2},|"list": [1, 2],|"map": {"k": "3"}}}',
    '{// 1|\n"App": {"a": 0, "a": 1 /* 2 */,|"B": "x", "cc": 4,|"c": null,|"g.s": "y", "g.n": 2,|"moved": "m",},}',
    `{"App": {"a": 1,|"long": ${LONG}, "b": "x",|"g": {"s": "y", "n": 2}, "c": false}}`,
  ],
  xml: [
    '<App>|<a>1</a>|<b>x</b>|<c>true</c>|<old>5</old>|<g><s>y</s><n>2</n></g>|<list><i>1</i><i>2</i></list>|<map k="3"/></App>',
    '<?xml version="1.0"?>|<App a="1" xmlns="u" B=\'x\'>|<!-- 1 --><cc>4</cc>|<g s="y"\nn="2"/>|<list>1</list><list>2</list><c> true </c></App>',
    '<App>|<a>1</a><b><![CDATA[x]]></b>|<map><add key="k" value="3"/></map>|<g><s>y</s></g><g><n>2</n></g></App>',
  ],
};

/** All that the nodes of a tree know, their offsets too. */
function plainOf(entries: readonly Entry[]): unknown {
  const skipped = new Set(['parent', 'longLists']);
  return JSON.stringify(entries, (key, value: unknown) => {
    if (skipped.has(key)) return undefined;
    const isNode = typeof value === 'object' && value !== null && !Array.isArray(value);
    if (!isNode) return value;
    const fields = Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
    // Of a long list, the last item shows that all stand where they should.
    const { children } = value as Entry;
    return { ...Object.fromEntries(fields), children: children?.slice(-20) };
  });
}

function stateOf(manager: ProfileManager<typeof schema>): unknown {
  const { configuration: config, problems } = manager;
  const layers = config.names().map((name) => config.inspect(name).layers.filter((layer) => 'line' in layer));
  return { problems, layers, values: config.names().map((name) => config.get(name)) };
}

describe.each([
  ['json', json()],
  ['xml', xml()],
] as const)('a %s file of which one value changes', (name, inner) => {
  it('has the tree, values, places and problems that a full read gives', async () => {
    const path = file(`a.${name}`, undefined, scratch());
    const quiet = { onProblem: () => undefined };
    // Each edit is given the tree that the last one has left.
    const format: TextFormat = {
      ...inner,
      edit(source, changes, context) {
        const whole = inner.parse(source, { report: () => undefined }) as readonly Entry[];
        trees.push([plainOf(context.entries), plainOf(whole)]);
        return inner.edit(source, changes, context);
      },
    };
    const trees: [kept: unknown, whole: unknown][] = [];
    const layout = fc.constantFrom('', ' ', '\n  ', '\r\n', '\r');
    const property = fc.asyncProperty(
      fc.constantFrom(...TEXTS[name].slice(0, 2), ...TEXTS[name]),
      layout,
      fc.array(step, { minLength: 3, maxLength: 6 }),
      async (start, gap, steps) => {
        writeFileSync(path, start.replaceAll('|', gap));
        const manager = new ProfileManager({ schema, profiles: [fileProfile(path, { format })], ...quiet });
        for (const each of steps) {
          if (Array.isArray(each)) {
            for (const [key, value] of each) manager.configuration.set(`App.${key}` as never, value as never);
            manager.saveSync();
          } else {
            let seen = 0;
            const edit = (digits: string): string => (seen++ === each.nth ? each.digits : digits);
            writeFileSync(path, read(path).replace(/(?<![\w.#"])\d+(?![\w.])/g, edit));
            manager.reload();
          }
          const fresh = new ProfileManager({ schema, profiles: [path], ...quiet });
          // A bad value has its last good one only in the manager that has seen that.
          if (fresh.problems.some(({ code }) => code === 'invalid-value')) {
            expect(manager.problems).toEqual(fresh.problems);
          } else expect(stateOf(manager)).toEqual(stateOf(fresh));
          await fresh.close();
          for (const [kept, whole] of trees.splice(0)) expect(kept).toBe(whole);
        }
        await manager.close();
      },
    );
    await fc.assert(property, { seed: 19, numRuns: 30 });
  });

  it('is refused if the edit changes a value beside it', () => {
    const path = file(`a.${name}`, TEXTS[name][0]?.replaceAll('|', ''));
    const format: TextFormat = { ...inner, edit: (source) => source.replace(/(?<=[">])x/, 'z') };
    const { manager, config } = open({ schema, profiles: [fileProfile(path, { format })] });
    config.set('App.a', 2);
    config.set('App.a', 1);
    expect(thrownBy(() => manager.saveSync()).message).toContain('would change other entries');
    manager.revert();
  });

  it('is read by the parse of a format that wraps the built-in one', () => {
    const path = file(`a.${name}`, TEXTS[name][0]?.replaceAll('|', ''));
    const parsed: string[] = [];
    const format: TextFormat = {
      ...inner,
      parse: (source, context) => (parsed.push(source), inner.parse(source, context)),
    };
    const { manager, config } = open({ schema, profiles: [fileProfile(path, { format })] });
    config.set('App.a', 2);
    manager.saveSync();
    expect(parsed.at(-1)).toBe(read(path));
  });
});

it('types again a variable that names a repeated element by its number', () => {
  const path = file('a.xml', '<App><g><n>1</n></g><g><s>x</s></g></App>');
  const { manager, config } = open({
    schema: { App: { g: { n: v.integer(), '0': { n: v.integer() } } } },
    profiles: [path],
  });
  writeFileSync(path, read(path).replace('1', '2'));
  manager.reload();
  expect([config.get('App.g.n'), config.get('App.g.0.n')]).toEqual([2, 2]);
});

it('sees a change that a profile has made to an entry which it hands out again', () => {
  const entry = { key: 'n', text: '1' };
  const { manager, config } = open({ schema: { n: v.integer() }, profiles: [{ name: 'own', read: () => [entry] }] });
  entry.text = '2';
  manager.reload();
  expect(config.get('n')).toBe(2);
});

it('refuses the reset of an item that the format has left in place', () => {
  const format: TextFormat = { ...json(), edit: (source) => `${source} ` };
  const { manager, config } = open({ profiles: [fileProfile(file('a.json', '{"list": [1, 2]}'), { format })] });
  config.reset('list.0');
  expect(thrownBy(() => manager.saveSync()).code).toBe('save-failed');
  manager.revert();
});

it('fills a file up to the very byte of the size limit, where characters take several', () => {
  const start = '{"a":"€€","b":"","c":"","rest":"é';
  const path = file('a.json', `${start}${'x'.repeat(2 ** 24 - Buffer.byteLength(`${start}"}`))}"}`);
  const { manager, config } = open({ schema: { a: v.string(), b: v.string(), c: v.string() }, profiles: [path] });
  config.set('a', 'sixsix');
  config.set('b', 'x');
  expect(thrownBy(() => manager.saveSync()).problems.map(({ name }) => name)).toEqual(['b']);
  manager.revert();
  expect([config.get('a'), statSync(path).size]).toEqual(['sixsix', 2 ** 24]);
});

describe('a save with many values that cannot be held', () => {
  const keys = Array.from({ length: 50 }, (_, at) => `key${at}`);
  const many = { App: Object.fromEntries(keys.map((key) => [key, v.string({ default: '' })])) };

  it.each(['xml', 'ini', 'toml', 'env'])('refuses just those, and writes the others in order (%s)', (ending) => {
    const path = file(`a.${ending}`);
    const { manager, config } = open({ schema: many, profiles: [path] });
    const isBad = (key: string): boolean => key.endsWith('5');
    for (const key of keys) config.set(`App.${key}`, isBad(key) ? '\ud800' : 'good');
    const { problems } = thrownBy(() => manager.saveSync());
    expect(problems.map(({ name }) => name)).toEqual(keys.filter(isBad).map((key) => `App.${key}`));
    expect(
      read(path)
        .toLowerCase()
        .match(/(?<!\/)key\d+/g),
    ).toEqual(keys.filter((key) => !isBad(key)));
    manager.revert();
  });

  it('stores one that only a new file could not hold', () => {
    const path = file('a.json', '{"App": {"key0": "old"}}');
    const format: TextFormat = {
      ...json(),
      edit(source, changes, context) {
        if (source === '' || changes.some(({ value }) => value === 'bad')) throw new Error('no');
        return json().edit(source, changes, context);
      },
    };
    const { manager, config } = open({ schema: many, profiles: [fileProfile(path, { format })] });
    for (const key of keys) config.set(`App.${key}`, key === 'key7' ? 'bad' : 'good');
    expect(thrownBy(() => manager.saveSync()).problems.map(({ name }) => name)).toEqual(['App.key7']);
    expect(read(path).match(/good/g)).toHaveLength(49);
    manager.revert();
  });
});
