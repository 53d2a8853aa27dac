// What the schema does not declare belongs to its item, and never passes to another.
import fc from 'fast-check';
import { v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';
import { annotated, formats } from '../../support/formats/trees.js';

const server = v.object({ host: v.string(), port: v.integer(), user: v.string(), weight: v.integer({ default: 1 }) });
const schemaOf = (options) => ({ App: { L: v.list(server, options) } });
const servers = (hosts) => [...hosts].map((host) => annotated({ host }));
const [a, b, c, d] = servers('abcd');

/** The text after a save of what `change` makes of the list that was read. */
function edited(extension, text, change, options) {
  const { saved, values } = editing(`a.${extension}`);
  return saved(text, { 'App.L': change(values(text, schemaOf(options))['App.L']) }, schemaOf(options));
}

describe.for(formats)('$name', (format) => {
  function after(items, change, options, name = 'L') {
    const path = file(`a.${format.extension}`, format.write({ App: { [name]: items } }));
    const { manager, config } = open({ schema: schemaOf(options), profiles: [path] });
    config.set('App.L', change(config.get('App.L')));
    manager.saveSync();
    const text = read(path);
    return { text, App: format.read(text).App };
  }
  /** The items in the file, without the default that a new one may spell out. */
  const itemsAfter = (...args) => after(...args).App.L.map((item) => ({ ...item, weight: undefined }));

  describe.for([
    ['no key', {}],
    ['a key', { key: 'host' }],
  ])('a list with %s', ([, options]) => {
    it.for([
      ['the items that were read', (item) => item],
      ['copies of them', (item) => ({ ...item })],
    ])('keeps fields and comments with their items in any order of %s', ([, take]) => {
      const all = servers('abcde');
      const property = fc.property(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 1 }), (order) => {
        const pick = (list) => order.map((at) => list[at]);
        expect(itemsAfter(all, (list) => pick(list).map(take), options)).toEqual(pick(all));
      });
      fc.assert(property, { seed: 3, numRuns: 20 });
    });

    it('swaps the ends and leaves the middle', () => {
      expect(itemsAfter([a, b, c, d], ([w, x, y, z]) => [z, x, y, w], options)).toEqual([d, b, c, a]);
    });

    it('takes the fields and the comment of a removed item with it', () => {
      const { text, App } = after([a, b], (list) => list.slice(1), options);
      expect(App.L).toEqual([b]);
      expect(text).not.toMatch(/pw-a|note-a/);
    });

    it('takes every comment with it when it is emptied', () => {
      expect(after([a, b], () => [], options).text).not.toMatch(/pw-|note-/);
    });

    it('takes every comment with it when it is reset', () => {
      const text = format.write({ App: { L: [a, b] } });
      const saved = editing(`a.${format.extension}`).saved(text, { 'App.L': undefined }, schemaOf(options));
      expect(saved).not.toMatch(/pw-|note-/);
    });

    it('gives a new item nothing of the one that it replaces', () => {
      expect(itemsAfter([a, b], ([first]) => [first, { host: 'new' }], options)).toEqual([a, { host: 'new' }]);
      expect(itemsAfter([a], () => [{ host: 'new' }], options)).toEqual([{ host: 'new' }]);
    });

    it('gives an item that is put first nothing of the one that was', () => {
      expect(itemsAfter([a, b], (list) => [{ host: 'new' }, ...list], options)).toEqual([{ host: 'new' }, a, b]);
    });

    it('follows items that both move and change', () => {
      const change = (list) => list.toReversed().map((item) => ({ ...item, port: 9 }));
      expect(itemsAfter([a, b, c], change, options)).toEqual([c, b, a].map((item) => ({ ...item, port: 9 })));
    });

    it('keeps undeclared fields when the list moves from an old name', () => {
      const renamed = { ...options, renamedFrom: 'App.old' };
      const { App } = after([a, b], (list) => [...list.toReversed(), { host: 'new' }], renamed, 'old');
      expect(Object.keys(App)).toEqual(['L']);
      expect(App.L.map(({ host, pw }) => `${host}:${pw}`)).toEqual(['b:pw-b', 'a:pw-a', 'new:undefined']);
    });
  });

  it('tells equal items apart by the objects that were read', () => {
    const twins = ['one', 'two', 'three'].map((id) => ({ host: 'same', pw: `pw-${id}`, note: `note-${id}` }));
    expect(itemsAfter(twins, (list) => list.slice(1))).toEqual(twins.slice(1));
    expect(itemsAfter(twins, ([x, , z]) => [z, x])).toEqual([twins[2], twins[0]]);
  });

  it('knows an item by most of its fields, unless its key has changed', () => {
    const item = { ...a, port: 1, user: 'u' };
    const change = ([only]) => [{ ...only, host: 'new' }];
    expect(itemsAfter([item], change)).toEqual([{ ...item, host: 'new' }]);
    expect(itemsAfter([item], change, { key: 'host' })).toEqual([{ host: 'new', port: 1, user: 'u' }]);
  });

  it('knows an item by its key although all else has changed', () => {
    const items = [a, b].map((item, at) => ({ ...item, port: at, user: `u${at}` }));
    const change = ([x, y]) => [
      { ...x, host: 'b' },
      { ...y, host: 'a' },
    ];
    expect(itemsAfter(items, change, { key: 'host' })).toEqual([
      { ...b, port: 0, user: 'u0' },
      { ...a, port: 1, user: 'u1' },
    ]);
  });

  it('does not guess between two items that fit equally well', () => {
    const twins = [1, 2].map((port) => ({ host: 'same', port, pw: `pw-${port}` }));
    expect(itemsAfter(twins, () => [{ host: 'same', port: 3 }])).toEqual([{ host: 'same', port: 3 }]);
  });
});

describe('a list that is kept as JSON in a text', () => {
  const held = '[{"host":"a","pw":"pw-a"},{"host":"b","pw":"pw-b"}]';

  it.for([
    ['xml', `<App L='${held}'/>`],
    ['xml', `<App><add key="L" value='${held}'/></App>`],
  ])('keeps undeclared fields with their items in %s: %s', ([extension, text]) => {
    const saved = edited(extension, text, (list) => [{ host: 'c' }, ...list.toReversed()]);
    const wider = { App: { L: v.list(v.object({ host: v.string(), pw: v.string() })) } };
    expect(editing(`a.${extension}`).values(saved, wider)['App.L']).toEqual([
      { host: 'c' },
      { host: 'b', pw: 'pw-b' },
      { host: 'a', pw: 'pw-a' },
    ]);
  });
});

describe('comments', () => {
  const lines = (...all) => `${all.join('\n')}\n`;
  const layouts = [
    [
      'json',
      'after',
      (hosts) => lines('{ "App": { "L": [', ...hosts.map((h) => `  { "host": "${h}" }, // on ${h}`), '] } }'),
    ],
    [
      'xml',
      'after',
      (hosts) => lines('<App><L>', ...hosts.map((h) => `  <s host="${h}"/> <!-- on ${h} -->`), '</L></App>'),
    ],
    [
      'xml',
      'above',
      (hosts) => lines('<App>', ...hosts.map((h) => `  <!-- on ${h} -->\n  <L host="${h}"/>`), '</App>'),
    ],
    ['ini', 'above', (hosts) => lines(...hosts.map((h) => `; on ${h}\n[App][L]\nhost = ${h}`))],
  ];

  it.for(layouts)('in %s, %s an item, move and go with it', ([extension, , layout]) => {
    expect(edited(extension, layout([...'abc']), ([x, y, z]) => [z, y, x])).toBe(layout([...'cba']));
    expect(edited(extension, layout([...'abc']), (list) => list.slice(1))).toBe(layout([...'bc']));
  });

  it('stay on top of a list with no wrapper, where only the first item has one', () => {
    const layout = (hosts) => lines('<App>', '  <!-- servers -->', ...hosts.map((h) => `  <L host="${h}"/>`), '</App>');
    expect(edited('xml', layout([...'abc']), (list) => list.slice(1))).toBe(layout([...'bc']));
    expect(edited('xml', layout([...'abc']), (list) => list.toReversed())).toBe(layout([...'cba']));
  });

  it('stay where they are among numbered INI items, which get new numbers', () => {
    const layout = (x, y) => lines('[App]', '; on a', `L[${x}][host]=a`, `L[${x}][pw]=1`, '; on b', `L[${y}][host]=b`);
    expect(edited('ini', layout(0, 1), (list) => list.toReversed())).toBe(layout(1, 0));
  });
});

it('holds in XML a record of objects that have a field called key', () => {
  const { saved, values } = editing('a.xml');
  const schema = { App: { R: v.record(v.object({ key: v.string(), n: v.integer() })) } };
  for (const R of [{ 'my host': { n: 1 } }, { 'my host': { key: 'k', n: 1 }, plain: { key: 'l' } }]) {
    expect(values(saved('<App/>', { 'App.R': R }, schema), schema)).toEqual({ 'App.R': R });
  }
});

it.for([
  ['xml', '<App><s>one</s><s>two</s></App>'],
  ['json', '{"App":{"s":"one","s":"two"}}'],
  ['ini', '[App]\ns = one\ns = two\n'],
])('warns of a repeated scalar in %s', ([extension, text]) => {
  expect(editing(`a.${extension}`).problems(text, { App: { s: v.string() } })).toMatchObject([
    { code: 'ambiguous-entry', severity: 'warning', name: 'App.s' },
  ]);
});
