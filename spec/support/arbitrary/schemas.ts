// Schemas of every type, nested, each with values that fit it.
import fc from 'fast-check';
import { type Type, v } from 'varistore';
import { z } from 'zod';

interface Typed {
  readonly type: Type;
  /** How it was made, for the report of a failure. */
  readonly code: string;
  readonly values: fc.Arbitrary<unknown>;
}

const LOOK_ALIKES = [
  'null',
  '"null"',
  '5',
  '"5"',
  '1',
  'true',
  'false',
  'yes',
  'auto',
  '0x1F',
  '[]',
  '[1]',
  '{}',
  '{"a":1}',
];
const text = fc.oneof(
  { weight: 30, arbitrary: fc.constantFrom(...LOOK_ALIKES, '', ' a ', 'a ; b', '<é&>') },
  { weight: 20, arbitrary: fc.string({ maxLength: 5 }) },
  { weight: 1, arbitrary: fc.constant('a\nb') },
);
const key = fc.constantFrom('a', 'b', 'item', 'value', '0', 'x y', 'x.y', 'null');
const integer = fc.integer({ min: -2, max: 6 });
const number = fc.oneof(integer, fc.constantFrom(0.25, 1e21, -1.5e-7));
const listOf = (item: fc.Arbitrary<unknown>) => fc.array(item, { maxLength: 3 });
const recordOf = (item: fc.Arbitrary<unknown>) =>
  fc.dictionary(key, item, { maxKeys: 3, noNullPrototype: true }).map((made) => ({ ...made }));
const orNull = (values: fc.Arbitrary<unknown>) => fc.oneof(fc.constant(null), values, values);
const jsonLeaf = fc.oneof(text, number, fc.boolean(), fc.constant(null));
const around = (inner: fc.Arbitrary<unknown>) => fc.oneof(jsonLeaf, listOf(inner), recordOf(inner));
const json = around(around(jsonLeaf));

const choices = (...all: [string | boolean, ...(string | number | boolean)[]]): Typed => ({
  type: v.enum(all),
  code: `enum(${JSON.stringify(all)})`,
  values: fc.constantFrom(...all),
});

const leaves: Typed[] = [
  { type: v.string(), code: 'string', values: text },
  { type: v.integer(), code: 'integer', values: integer },
  { type: v.number(), code: 'number', values: number },
  { type: v.boolean(), code: 'boolean', values: fc.boolean() },
  { type: v.json(), code: 'json', values: json },
  choices('auto', false),
  choices(true, 'true', 5, '5', 'null'),
  { type: v.standard(z.string().nullable()), code: 'zod nullable', values: orNull(text) },
  {
    type: v.custom({ parse: (given) => given.replace(/^#/, ''), format: (value) => `#${value}` }),
    code: 'custom',
    values: fc.constantFrom('fff', 'null'),
  },
  {
    type: v.list(v.nullable(v.union([v.integer(), v.string()])), { separator: ',' }),
    code: 'joined',
    values: listOf(fc.constantFrom(null, 'null', 5, '5', 'a')),
  },
];

const codes = (parts: Typed[]) => parts.map(({ code }) => code).join(', ');
const valuesOf = (parts: Typed[]) => parts.map(({ values }) => values);
const typesOf = (parts: Typed[]) => parts.map(({ type }) => type);

const makers: ((a: Typed, b: Typed) => Typed)[] = [
  (a) => ({ type: v.nullable(a.type), code: `nullable(${a.code})`, values: orNull(a.values) }),
  (a) => ({ type: v.list(a.type), code: `list(${a.code})`, values: listOf(a.values) }),
  (a) => ({ type: v.record(a.type), code: `record(${a.code})`, values: recordOf(a.values) }),
  (a, b) => ({
    type: v.object({ a: a.type, b: b.type }),
    code: `object(${codes([a, b])})`,
    values: fc.record({ a: a.values, b: b.values }, { requiredKeys: [] }).map((made) => ({ ...made })),
  }),
  (...parts) => ({
    type: v.tuple(typesOf(parts)),
    code: `tuple(${codes(parts)})`,
    values: fc.tuple(...valuesOf(parts)),
  }),
  (...parts) => ({
    type: v.union(typesOf(parts)),
    code: `union(${codes(parts)})`,
    values: fc.oneof(...valuesOf(parts)),
  }),
];

function typed(depth: number): fc.Arbitrary<Typed> {
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const inner = typed(depth - 1);
  const made = fc.tuple(fc.constantFrom(...makers), inner, inner).map(([make, a, b]) => make(a, b));
  return fc.oneof(leaf, made, made);
}

const merging = typed(2).map(({ type, code, values }) => ({
  type: v.record(type, { merge: true }),
  code: `merging record(${code})`,
  values: recordOf(values),
}));

/** Types with two values each. The environment's `SEED` gives others. */
export function cases(count: number) {
  const all = fc
    .oneof({ weight: 6, arbitrary: typed(3) }, { weight: 1, arbitrary: merging })
    .chain(({ type, code, values }) => fc.tuple(values, values).map((two) => ({ type, code, values: two })));
  return fc.sample(all, { seed: Number(process.env.SEED ?? 1), numRuns: count });
}

/** Sets a value and gives what is kept, or nothing where a union refuses it as another of its forms. */
export function keptOf(
  config: { set(name: never, value: never): unknown; get(name: never): unknown },
  name: string,
  value: unknown,
) {
  try {
    config.set(name as never, value as never);
  } catch (error) {
    if (String(error).includes('comes earlier in its union')) return undefined;
    throw error;
  }
  return config.get(name as never);
}
