// What the differential test meets only in a long search.
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.js';
import { firstDifference } from './compare.js';
import type { Call, Scenario } from './scenarios.js';

const closed = { additionalProperties: false };

// prettier-ignore
test.each<[string, object, Call[], string?]>([
  ['one set of a parent and its child', {}, [['set', { 'a.b': 1, a: { n: 2 } }]]],
  ['a set inside a Date', {}, [['set', { a: '$date', 'a.n': 1 }]]],
  ['a reset of an object with defaults only inside', { schema: { a: { type: 'object', properties: { n: { default: 1 } } } } }, [['set', 'a.n', 2], ['reset', 'a']]],
  ['a reset of a key that can never be set', { schema: { a: { default: 1 } } }, [['reset', '__proto__']]],
  ['a get with no key, before the cache is filled', { cache: true }, [['set', 'a', 1], ['get', null], ['remove']]],
  ['a default at a number inside an object', { defaults: { 'a.1': 0 }, schema: { a: { type: 'object', properties: { n: { default: 1 } } } } }, []],
  ['a dotted default beside deeper ones', { defaults: { 'a.x': 0 }, schema: { a: { type: 'object', properties: { b: { type: 'object', properties: { n: { default: 1 } } } } } } }, []],
  ['a listener on a key that is no path', {}, [['onDidChange', '][']]],
  ['a reset with one bad key', { defaults: { a: 1 } }, [['set', 'a', 2], ['reset', 'a', '1[']]],
  ['a default inside one that is no object', { defaults: { a: true, 'a.n': 1 } }, []],
  ['a default in a gap', { defaults: { 'list.1': 1 } }, [['set', { list: [], 'list.3': 3 }], ['reset', 'list.0']]],
  ['defaults that a closed schema lacks', { defaults: { a: 1, n: 1 }, rootSchema: { ...closed, patternProperties: { n: {} } } }, []],
  ['a dotted default that a closed object lacks', { defaults: { 'a.n': 1 }, schema: { a: { type: 'object', ...closed } } }, []],
  ['both kinds of default on a read', { defaults: { a: 1 }, schema: { a: { default: 2 } } }, [['overwrite', '{}']]],
  ['removeAdditional with no schema', { ajvOptions: { removeAdditional: 'all' } }, [['set', 'a', 1]]],
  ['clearing before a set', { clearInvalidConfig: true }, [['overwrite', '{'], ['set', 'a', 1]]],
  ['the record of ranges', { migrations: { '< 2.0.0': [], '*': [] } }, [], '{}'],
  ['a Date in a migration', { cache: true, migrations: { '1.0.0': [['set', 'a', '$date'], ['store']] } }, [], '{}'],
  ["the schema's defaults in a migration", { defaults: { 'a.b': 1 }, schema: { a: { default: { n: 1 } } }, migrations: { '1.0.0': [['store']] } }, [], '{}'],
  ['a byte-order mark before encryption', { encryptionAlgorithm: 'aes-256-cbc', format: 'text' }, [], '\uFEFF{}'],
])('does as conf 16 does with %s', (_what, options, calls, file) => {
  const scenario = { options, calls, file: file ?? null, version: '1.0.0' } as Scenario;
  expect(firstDifference(scenario, scratch())).toBeUndefined();
});
