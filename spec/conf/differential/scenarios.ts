// Random lives of a store: its options, the file that it starts with, and what is done to it.
import fc from 'fast-check';

const oneOf = <T>(...values: T[]) => fc.constantFrom(...values);
const mostly = <A, B>(usual: fc.Arbitrary<A>, rare: fc.Arbitrary<B>, weight = 5) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const sometimes = <T>(value: fc.Arbitrary<T>, weight = 3) => mostly(fc.constant(undefined), value, weight);
const plain = { maxKeys: 3, noNullPrototype: true };

const name = oneOf('a', 'b', 'n', 'list');
const oddName = oneOf('', 'A', 'a.b', '0', 'é 🦄', 'constructor', 'toString', 'length');
const path = oneOf('a', 'b', 'n', 'list', 'a.b', 'a.n', 'a.b.n', 'b.a', 'list.0', 'list[1]', 'list.3', 'list[0].a');
const oddPath = fc.oneof(
  oneOf('', '.', 'a.', '.a', 'a..b', 'a\\.b', 'a\\', 'a[x', 'a[]', '[0]', 'a[0]b', 'list.-1', 'list.01', 'list.length'),
  oneOf('__proto__', 'a.__proto__.b', 'constructor', 'toString', 'a.toString', '__internal__', '__internal__.a'),
  fc.string({ unit: oneOf('a', 'b', '.', '[', ']', '\\', '0', '1'), maxLength: 5 }),
);
const key = mostly(path, mostly(oddPath, oneOf<unknown>(1, null, undefined)), 4);

const scalar = oneOf<unknown>(0, 1, 7, -2.5, 1e21, '', 'x', '7', 'é\n"🦄', true, false, null);
const { json } = fc.letrec<{ json: unknown }>((tie) => ({
  json: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('json'), { maxLength: 3 }),
    fc.dictionary(mostly(name, oddName), tie('json'), plain),
  ),
}));

/** Values that JSON lacks or changes. A scenario names them, so that it can be printed and cloned. */
export const ODD_VALUES: Record<string, () => unknown> = {
  $undefined: () => undefined,
  $function: () => () => 1,
  $symbol: () => Symbol('s'),
  $bigint: () => 1n,
  $nan: () => NaN,
  $minusZero: () => -0,
  $date: () => new Date(0),
  $map: () => new Map([[1, 2]]),
  $bytes: () => Buffer.from('a'),
  $gaps: () => ({ a: undefined, b: [undefined, () => 1] }),
  $toJSON: () => ({ toJSON: () => 7 }),
  $instance: () =>
    new (class Point {
      n = 1;
    })(),
};
const value = mostly(json, oneOf(...Object.keys(ODD_VALUES)), 6);
const items = fc.dictionary(mostly(name, oddName), json, plain);

const edit = fc.oneof(
  { arbitrary: fc.tuple(fc.constant('set'), key, value), weight: 4 },
  fc.tuple(fc.constant('set'), fc.dictionary(mostly(path, oddPath), value, plain)),
  fc.tuple(fc.constant('appendToArray'), key, value),
  { arbitrary: fc.tuple(fc.constant('delete'), key), weight: 2 },
  fc.array(key, { maxLength: 2 }).map((keys) => ['reset', ...keys]),
  mostly(fc.tuple(fc.constant('store='), fc.dictionary(mostly(name, oddName), value, plain)), oneOf(['clear']), 2),
);
const look = fc.oneof(
  fc.tuple(oneOf('get', 'has'), key),
  fc.tuple(fc.constant('get'), key, scalar),
  oneOf(['store'], ['size'], ['iterate']),
);

const version = oneOf('0.0.0', '0.5.0', '1.0.0', '1.1.0', '2.0.0-beta.1', '2.0.0', '3.0.0');
const range = oneOf('>=1.0.0', '>= 2.0.0', '^1.0.0', '<2.0.0', '1.x', '>0.5.0 <3.0.0', '*');
const fileText = fc.oneof(
  { arbitrary: items.map((held) => JSON.stringify(held, undefined, '\t')), weight: 3 },
  items.map((held) => `\uFEFF${JSON.stringify(held)}\r\n`),
  {
    arbitrary: fc
      .tuple(items, version)
      .map(([held, at]) => JSON.stringify({ ...held, __internal__: { migrations: { version: at } } })),
    weight: 2,
  },
  oneOf('{}', '{"a":{}}'),
  oneOf('', '{"a":', '[1]', 'null', '7', '"ab"', '{"__proto__":{"a":1}}', '{"__internal__":7}'),
);

const call = fc.oneof(
  { arbitrary: edit, weight: 8 },
  { arbitrary: look, weight: 4 },
  fc.oneof(fc.tuple(fc.constant('onDidChange'), key), oneOf(['onDidAnyChange'], ['unsubscribe'])),
  fc.oneof(fc.tuple(fc.constant('overwrite'), fileText), oneOf(['remove'])),
  fc.oneof(fc.tuple(fc.constant('restart'), version), oneOf(['swap'])),
);

const rule = oneOf<object>(
  { type: 'number' },
  { type: 'number', maximum: 5, default: 3 },
  { type: 'string', default: 'x' },
  { default: { b: 1 } },
  { type: 'array', default: [] },
  { type: 'object', properties: { n: { type: 'number', default: 1 } } },
  {
    type: 'object',
    default: {},
    properties: { n: { default: 2 }, b: { type: 'object', properties: { n: { default: 4 } } } },
  },
  { type: 'object', properties: { b: { default: {} } }, additionalProperties: false },
);

const options = fc
  .record(
    {
      defaults: sometimes(fc.dictionary(mostly(name, mostly(path, oddPath), 2), value, plain), 1),
      schema: sometimes(
        fc.dictionary(mostly(name, oneOf('a.b', '0', 'constructor'), 20), rule, { ...plain, maxKeys: 2 }),
      ),
      rootSchema: sometimes(
        oneOf<object>(
          { additionalProperties: false },
          { required: ['a'] },
          { maxProperties: 2 },
          { additionalProperties: { type: 'number' } },
          { unevaluatedProperties: false },
          { patternProperties: { '^n': { type: 'number' } }, additionalProperties: false },
        ),
        12,
      ),
      ajvOptions: sometimes(
        oneOf<object>(
          { useDefaults: false },
          { coerceTypes: true },
          { removeAdditional: true },
          { removeAdditional: 'all' },
        ),
        12,
      ),
      encryptionAlgorithm: sometimes(oneOf('aes-256-cbc', 'aes-256-gcm', 'aes-256-ctr'), 12),
      clearInvalidConfig: sometimes(fc.constant(true), 2),
      cache: sometimes(fc.constant(true)),
      accessPropertiesByDotNotation: sometimes(fc.constant(false), 5),
      configFileMode: sometimes(oneOf(0o600, 0o666, 0o640), 8),
      format: sometimes(oneOf('text', 'bytes'), 6),
      migrations: sometimes(
        fc.dictionary(
          mostly(version, range, 2),
          fc.array(mostly(fc.oneof(edit, look), oneOf(['throw']), 8), { maxLength: 3 }),
          plain,
        ),
        2,
      ),
    },
    { noNullPrototype: true },
  )
  // With a schema, conf cannot take a bigint among its defaults, even with a `serialize` that could write it.
  .filter(({ format, defaults }) => !format || !Object.values(defaults ?? {}).includes('$bigint'))
  // conf gives such a default as it is while the file is missing. We always give what JSON makes of it.
  .filter(({ defaults }) => !Object.values(defaults ?? {}).some((given) => given === '$nan' || given === '$minusZero'))
  .filter(({ defaults }) => !mayContradict(defaults));

/** Where a default leads through a value inside another, as `a.b.n` does with `a: { b: true }`, conf adds less than we do. */
function mayContradict(defaults: object = {}): boolean {
  return ('a.b.n' in defaults && 'a' in defaults) || ('list[0].a' in defaults && 'list' in defaults);
}

export const scenario = fc.record(
  { options, version, file: fc.option(fileText, { freq: 3 }), calls: fc.array(call, { maxLength: 12, size: 'max' }) },
  { noNullPrototype: true },
);

export type Scenario = typeof scenario extends fc.Arbitrary<infer T> ? T : never;
export type Call = readonly unknown[];
