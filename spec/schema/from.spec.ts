import { Configuration, v } from 'varistore/core';
import { expect, it } from 'vitest';

it.each([
  ['a', { type: 'string' }],
  [1, { type: 'number' }],
  [false, { type: 'boolean' }],
  [null, { type: 'json' }],
  [{}, { type: 'json' }],
  [[], { type: 'list', item: { type: 'json' } }],
  [[1, 'a'], { item: { type: 'json' } }],
  [[[1], []], { item: { item: { type: 'number' } } }],
  [[{ a: 1 }, { a: 2 }], { item: { fields: { a: { type: 'number', required: true } } } }],
  [[{ a: 1 }, { b: 2 }], { item: { type: 'json' } }],
])('implies the type of %j', (value, declaration) => {
  const config = new Configuration(v.from({ App: { value } }));
  expect(config.inspect('App.value')).toMatchObject({ ...declaration, value });
});

it('keeps types and groups, and fills in an empty default', () => {
  const size = v.object({ width: v.integer({ default: 1 }) }, { default: {} });
  const config = new Configuration(v.from({ App: { size, Range: v.group({ low: v.integer({ default: 2 }) }) } }));
  expect(config.get('App')).toEqual({ size: { width: 1 }, Range: { low: 2 } });
});

const loop: Record<string, unknown> = {};
loop.loop = loop;

it.each([
  [{ App: { a: undefined } }, 'App.a is undefined'],
  [{ a: NaN }, 'a is not a finite number'],
  [{ a: [new Date()] }, 'a.0 is no JSON value'],
  [{ a: () => 1 }, 'a is no JSON value'],
  [{ a: [v.string()] }, 'use v.list'],
  [loop, 'holds itself'],
  [[], 'takes a plain object'],
])('refuses what cannot be a default (%#)', (defaults, message) => {
  expect(() => v.from(defaults as never)).toThrow(message);
});
