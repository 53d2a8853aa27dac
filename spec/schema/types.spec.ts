import * as valibot from 'valibot';
import { Configuration, type Type, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { editing } from '../support/formats/editing.js';

const FORMATS = {
  'a.xml': (text: string) => `<A><x>${text}</x></A>`,
  'a.json': (text: string) => JSON.stringify({ A: { x: text } }),
  'a.ini': (text: string) => `[A]\nx = ${text}`,
};
const set = (x: Type, value: unknown) => {
  const config = new Configuration({ x });
  config.set('x', value as never);
  return config.get('x');
};

describe.each(Object.entries(FORMATS))('as people type, in %s', (name, holding) => {
  const { values, problems, saved } = editing(name);

  it.each([
    ...['True', 'YES', 'on', ' 1 '].map((text) => [text, v.boolean(), true] as const),
    ...['false', 'No', 'OFF', '0'].map((text) => [text, v.boolean(), false] as const),
    ...[' 6 ', '6\u00a0', '+6', '06', '6.0', '0x6', '6e0'].map((text) => [text, v.integer(), 6] as const),
    ...['.25', '0,25', '0,250', '25e-2'].map((text) => [text, v.number(), 0.25] as const),
    ['DARK', v.enum(['light', 'dark']), 'dark'],
    ['2', v.enum([1, 2]), 2],
    ['', v.string({ default: 'd' }), ''],
    ['', v.list(v.string(), { default: ['d'] }), []],
    ['', v.integer({ default: 3 }), 3],
    ['', v.record(v.string(), { default: { a: 'b' } }), { a: 'b' }],
    ['1, 2,3', v.list(v.integer(), { separator: ',' }), [1, 2, 3]],
    ['a  b', v.list(v.string(), { separator: ' ' }), ['a', 'b']],
    ['5', v.standard(z.number()), 5],
    ['5', v.standard(valibot.string()), '5'],
    ['{"a":[1]}', v.standard(valibot.object({ a: valibot.array(valibot.number()) })), { a: [1] }],
  ] as const)('reads %j', (text, x, expected) => {
    expect(values(holding(text), { A: { x } })).toEqual({ 'A.x': expected });
    expect(problems(holding(text), { A: { x } })).toEqual([]);
  });

  it.each([
    ['1,000', v.number(), /ambiguous/],
    ['1.000', v.integer(), /ambiguous/],
    ['9007199254740993', v.integer(), /2\^53/],
    ['9007199254740993', v.number(), /2\^53/],
    ['9007199254740993', v.standard(z.number()), /validator/],
    ['1e999', v.number(), /must be a number/],
    ['6px', v.integer(), /must be an integer \(found "6px"\)/],
    ['maybe', v.boolean(), /true or false/],
    ['grey', v.enum(['light', 'dark']), /one of "light", "dark"/],
  ])('refuses %j', (text, x, reason) => {
    expect(problems(holding(text), { A: { x } })).toMatchObject([
      { code: 'invalid-value', message: expect.stringMatching(reason) },
    ]);
  });

  it.each([
    ['YES', v.boolean(), false, 'NO'],
    ['Off', v.boolean(), true, 'On'],
    ['0', v.boolean(), true, '1'],
    ['0x0F', v.integer(), 171, '0xAB'],
    ['0,5', v.number(), 0.75, '0,75'],
    ['0,5', v.number(), 1.125, '1.125'],
    ['a, b', v.list(v.string(), { separator: ',' }), ['a', 'c'], 'a, c'],
  ])('writes over %j in its spelling', (text, x, value, expected) => {
    expect(saved(holding(text), { 'A.x': value }, { A: { x } })).toBe(holding(expected));
  });

  it("round-trips a validator's value and a custom one", () => {
    const schema = {
      A: {
        x: v.string(),
        db: v.standard(z.object({ id: z.string(), n: z.number() })),
        url: v.custom({ parse: (text) => new URL(text), format: (url) => url.href }),
      },
    };
    const changes = { 'A.db': { id: '5', n: 5 }, 'A.url': new URL('file:///a') };
    expect(values(saved(holding('x'), changes, schema), schema)).toEqual({ 'A.x': 'x', ...changes });
  });
});

describe('a set', () => {
  it.each([
    [v.string({ min: 2 }), '😀', /at least 2 characters/],
    [v.string({ pattern: /^a/g }), 'b', /matches/],
    [v.number(), NaN, /a number/],
    [v.integer(), 2 ** 53, /2\^53/],
    [v.integer({ check: (n) => (n % 2 ? 'must be even' : undefined) }), 3, /must be even/],
    [v.list(v.string(), { separator: ',' }), ['a,b'], /x\.0 must not hold the list's separator ","/],
    [v.list(v.integer(), { max: 1 }), [1, 2], /at most 1 items/],
    [v.record(v.integer()), new Map(), /a record/],
    [v.object({ host: v.string({ required: true }) }), {}, /x\.host must be given/],
    [v.object({ host: v.string() }), { hots: 'a' }, /did you mean host/],
    [v.standard(z.string().transform((text) => `${text}!`)), 'a', /would change when it is read back/],
    [v.standard(z.date()), new Date(0), /would change when it is read back/],
    [v.standard(z.string().refine(async () => true)), 'a', /asynchronous/],
    [v.standard(z.object({ n: z.number() })), { n: 'a' }, /n: .*number/],
  ])('is refused with the reason (%#)', (x, value, reason) => expect(() => set(x, value)).toThrow(reason));

  it("fills in an object's defaults, and keeps any key of a record", () => {
    expect(set(v.object({ port: v.integer({ default: 80 }), host: v.string() }), {})).toStrictEqual({ port: 80 });
    expect(Object.keys(set(v.record(v.integer()), JSON.parse('{"__proto__":1}')) as object)).toEqual(['__proto__']);
  });

  it('compares custom values by their text', () => {
    const config = new Configuration({
      at: v.custom({ parse: (text) => new Date(text), format: (date) => date.toISOString(), default: new Date(0) }),
    });
    const heard = vi.fn();
    config.find('at').onChange(heard);
    config.set('at', new Date(0));
    config.set('at', new Date(1));
    expect(heard).toHaveBeenCalledTimes(1);
  });
});

it('refuses a declaration that cannot work', () => {
  expect(() => v.integer({ default: 0, min: 1 })).toThrow(/the default of v.integer must be an integer of at least 1/);
  expect(() => v.integer({ min: 2, max: 1 })).toThrow(/above max/);
  expect(() => v.standard(valibot.pipeAsync(valibot.string()))).toThrow(/asynchronous/);
});

it("reads a validator's object and list from XML elements", () => {
  const schema = {
    A: { db: v.standard(z.object({ host: z.string(), port: z.number() })), ports: v.standard(z.array(z.number())) },
  };
  const text = '<A><db host="h"><port>5</port></db><ports><item>1</item></ports></A>';
  const { values, saved } = editing('a.xml');
  expect(values(text, schema)).toEqual({ 'A.db': { host: 'h', port: 5 }, 'A.ports': [1] });
  expect(saved(text, { 'A.db': { host: 'h', port: 6 } }, schema)).toBe(text.replace('5', '6'));
});

it('gives a validator null as null, and each text in the type that it asks for', () => {
  const o = v.standard(z.object({ n: z.number(), text: z.string().nullable() }));
  expect(editing('a.json').values('{"o":{"n":1,"text":null},"e":1.0}', { o, e: v.enum([1, 2]) })).toEqual({
    o: { n: 1, text: null },
    e: 1,
  });
  expect(editing('a.xml').values('<o><n>5</n><text>12</text></o>', { o })).toEqual({ o: { n: 5, text: '12' } });
});
