// A long array is read from its data, and not again after a save. One with a comment in it is read entry by entry.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read, valuesOf } from '../../support/files.js';

const scalar = fc.constantFrom(
  ...['1', '-0', '2.50', '1e3', '1e999', '9007199254740993', 'true', 'null', '""', '"a"', '"7"', '"yes"', '"null"'],
  ...['"]\\"[{"', '"\\\\"', '"/*"', '"a:b"'],
);
const key = fc.constantFrom(
  'id',
  'name',
  'tags',
  'more',
  'ID',
  'nmae',
  'other',
  'more.on',
  'on',
  '',
  '__proto__',
  'i\\u0064',
);
const objectOf = (members: string[][]) => `{${members.map(([name, part]) => `"${name}":${part}`).join()}}`;
const { anyValue } = fc.letrec<{ anyValue: string }>((tie) => ({
  anyValue: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('anyValue'), { maxLength: 2 }).map((items) => `[${items.join()}]`),
    fc.array(fc.tuple(key, tie('anyValue')), { maxLength: 3 }).map(objectOf),
  ),
}));
const goodItem = fc
  .tuple(
    fc.nat(3),
    fc.subarray([
      ['name', '"x"'],
      ['tags', '["a",""]'],
      ['more', '{"on":null}'],
      ['other', '[1,{"a":2}]'],
    ]),
    fc.array(fc.tuple(key, anyValue), { maxLength: 1 }),
  )
  .map(([id, fields, odd]) => objectOf([['id', String(id)], ...fields, ...odd]));
const items = fc.oneof(...[goodItem, goodItem, scalar, anyValue].map((item) => fc.array(item, { maxLength: 3 })));

const item = v.object({
  id: v.integer({ required: true, max: 2 }),
  name: v.string({ default: 'none' }),
  tags: v.list(v.string()),
  more: v.object({ on: v.nullable(v.boolean()) }),
});
const TYPES = [
  v.list(item),
  v.list(item),
  v.list(item, { key: 'id' }),
  v.list(v.object({ 'more.on': v.boolean() })),
  v.json(),
  v.list(v.json()),
  v.list(v.number()),
  v.list(v.integer()),
  v.list(v.nullable(v.string())),
  v.list(v.enum(['a', 1, true, '7'])),
  v.list(v.string(), { separator: ',' }),
  v.list(v.record(v.json())),
  v.string(),
  v.record(v.integer()),
];

const layout = fc.record({
  end: fc.constantFrom('\n', '\r\n', '\r', ' '),
  key: fc.constantFrom('list', 'LIST', 'other'),
  isDotted: fc.boolean(),
  tail: fc.constantFrom('"n": 1', '"n": "bad"', '"G.list.0": 5', '"n": 1,,'),
});
const step = fc.constantFrom('set', 'add', 'edit', 'reverse', 'reset');

it('reads, reports and saves just as when every entry is parsed', () => {
  const [QUICK, SLOW] = ['\t\t\t\t', '/**/'];
  const property = fc.property(
    items,
    fc.nat(TYPES.length),
    layout,
    fc.array(step, { maxLength: 3 }),
    (texts, type, how, steps) => {
      const outcome = (mark: string) => {
        const long = `[${mark}${' '.repeat(33_000)}${how.end}${texts.join(`,${how.end}`)}]`;
        const member = how.isDotted ? `"G.${how.key}": ${long}` : `"G": {"${how.key}": ${long}}`;
        const path = file('a.json', `{"first": 1, // [${how.end.replace(' ', '\n')}${member}, ${how.tail}}`);
        const schema = TYPES[type] && {
          first: v.integer(),
          G: { list: TYPES[type] },
          n: v.integer(),
          added: v.integer(),
        };
        const { manager, config } = open({ schema: schema as undefined, profiles: [path] });
        const seen: unknown[] = [];
        const look = () => {
          const problems = manager.problems.map(({ message }) => message.replace(path, ''));
          seen.push(
            valuesOf(config),
            problems,
            config.inspect('n').layers.map(({ line, column }) => [line, column]),
          );
        };
        look();
        for (const [at, each] of steps.entries()) {
          const list: unknown = config.get('G.list');
          if (each === 'set') config.set('first', (1000 + at) as never);
          if (each === 'add') config.set('added', at as never);
          if (each === 'reset') config.reset(schema ? 'G.list' : 'G.list.0');
          if (each === 'reverse' && Array.isArray(list)) config.set('G.list', list.toReversed() as never);
          if (each === 'edit') {
            writeFileSync(path, `\n${read(path).replace('"x"', '"y"')}`);
            manager.reload();
          }
          try {
            manager.saveSync();
          } catch (error) {
            seen.push(String(error).replaceAll(path, ''));
            manager.revert();
          }
          look();
          expect(valuesOf(config)).toEqual(valuesOf(open({ schema: schema as undefined, profiles: [path] }).config));
          seen.push(read(path).replaceAll(SLOW, '').replace(/\s+/g, ''));
        }
        return seen;
      };
      expect(outcome(QUICK)).toEqual(outcome(SLOW));
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
});

it('refuses a long array that is nested too deep, and takes one of millions that nothing declares', () => {
  const load = (list: string) =>
    open({ schema: { n: v.integer() }, profiles: [file('a.json', `{"n":1,"list":${list}}`)] });
  const dotted = `[{"${'a.'.repeat(70)}":1}${' '.repeat(33_000)}]`;
  expect(load(dotted).reported).toMatchObject([{ code: 'limit-exceeded' }]);
  const { config, reported } = load(`[${'1,'.repeat(3_000_000)}1]`);
  expect([config.get('n'), reported]).toEqual([1, []]);
});
