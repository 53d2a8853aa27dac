import { Configuration, envProfile, fileProfile, type Problem, type Type, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, thrownBy } from '../support/files.js';
import { mirrorOf } from '../support/wires.js';

type Details = Problem['details'];

const asJson = (problems: readonly Problem[]) => JSON.parse(JSON.stringify(problems)) as Problem[];
const detailsIn = (problems: readonly Problem[]) => asJson(problems).map(({ details }) => details);

function refusalOf(type: Type, value: unknown): Details {
  const config = new Configuration({ x: type });
  return thrownBy(() => config.set('x', value as never)).problems[0]?.details;
}

function problemsIn(type: Type, value: unknown) {
  return open({ schema: { x: type }, profiles: [fileProfile(file('a.json', JSON.stringify({ x: value })))] }).reported;
}

const server = v.object({ id: v.string(), port: v.integer({ max: 9 }) });
const servers = v.list(server, { key: 'id' });
const even = (size: number) => (size % 2 === 0 ? undefined : 'must be even');

const CASES: [Type, unknown, Details][] = [
  [v.integer({ min: 1 }), 'many', { rule: 'type', type: 'integer' }],
  [v.integer({ min: 1 }), 0.5, { rule: 'type', type: 'integer' }],
  [v.boolean(), 'perhaps', { rule: 'type', type: 'boolean' }],
  [v.string(), { a: 1 }, { rule: 'type', type: 'string' }],
  [v.record(v.string()), 'text', { rule: 'type', type: 'record' }],
  [v.integer({ min: 1, max: 50 }), 51, { rule: 'range', min: 1, max: 50 }],
  [v.nullable(v.number({ min: 0, max: Infinity })), -1, { rule: 'range', min: 0 }],
  [v.integer({ min: 0 }), 2 ** 60, { rule: 'range', min: 0, max: Number.MAX_SAFE_INTEGER }],
  [v.string({ min: 3, pattern: /^a/ }), 'b', { rule: 'length', min: 3 }],
  [v.string({ min: 3, pattern: /^a/ }), 'bcd', { rule: 'pattern', pattern: '^a' }],
  [v.string({ pattern: /^a/gi }), 'b', { rule: 'pattern', pattern: '^a', flags: 'i' }],
  [v.list(v.integer(), { max: 1 }), [1, 2], { rule: 'length', max: 1 }],
  [v.record(v.integer(), { max: 1 }), { a: 1, b: 2 }, { rule: 'length', max: 1 }],
  [v.tuple([v.integer(), v.integer()]), [1, 2, 3], { rule: 'length', min: 2, max: 2 }],
  [v.enum(['a', 2]), 'c', { rule: 'choice', choices: ['a', 2] }],
  [v.integer({ check: even }), 3, { rule: 'check', message: 'must be even' }],
  [v.union([v.integer(), v.boolean()]), 'c', { rule: 'union', types: ['integer', 'boolean'] }],
  [v.object({ a: v.string({ required: true }), b: v.string() }), { b: '' }, { rule: 'required', path: ['a'] }],
  [servers, [{ port: 1 }], { rule: 'required', path: [0, 'id'] }],
  [servers, [{ id: 'a' }, { id: 'a' }], { rule: 'key', key: 'id', path: [1] }],
  [v.record(servers), { 'a.b': [{ id: 'a', port: 10 }] }, { rule: 'range', max: 9, path: ['a.b', 0, 'port'] }],
  [v.record(v.integer({ max: 9 }), { merge: true }), { a: 10 }, { rule: 'range', max: 9, path: ['a'] }],
  [v.list(v.string(), { separator: ',' }), ['a,b', 'c'], { rule: 'separator', separator: ',', path: [0] }],
];

describe("a problem's details", () => {
  it.each(CASES)('are the same from code and from a file: %o, %j', (type, value, details) => {
    expect(refusalOf(type, value)).toStrictEqual(details);
    const problems = problemsIn(type, value);
    expect(problems.map((found) => found.details)).toStrictEqual([details]);
    expect(detailsIn(problems)).toStrictEqual([details]);
  });

  it('name a field that is not declared, and the doubtful mark of a number', () => {
    expect(refusalOf(server, { prot: 1 })).toEqual({ rule: 'field', fields: ['id', 'port'], path: ['prot'] });
    const profiles = [envProfile({ prefix: 'APP_', env: { APP_X: '1,000' } })];
    expect(detailsIn(open({ schema: { x: v.number() }, profiles }).reported)).toEqual([
      { rule: 'ambiguous', mark: ',' },
    ]);
  });

  it('tell of what is missing or locked', () => {
    const schema = { x: v.integer(), y: v.integer({ required: true }) };
    const { config } = open({ schema, profiles: [fileProfile(file('a.json', '{"x": 1}'), { locked: true })] });
    expect(detailsIn(thrownBy(() => config.set('x', 2)).problems)).toEqual([{ rule: 'locked' }]);
    expect(detailsIn(thrownBy(() => config.get('y')).problems)).toEqual([{ rule: 'required' }]);
  });

  it("give a group's check, from code and from a file", () => {
    const schema = { G: v.group({ x: v.integer({ default: 0 }) }, { check: ({ x }) => even(x) }) };
    const { config, reported } = open({ schema, profiles: [fileProfile(file('a.json', '{"G": {"x": 1}}'))] });
    const details = [{ rule: 'check', message: 'must be even' }];
    expect(detailsIn(reported)).toEqual(details);
    expect(detailsIn(thrownBy(() => config.set('G.x', 3)).problems)).toEqual(details);
  });

  it.each<[Type, unknown, Details]>([
    [v.record(v.integer({ max: 9 }), { secret: true }), { hush: 10 }, { rule: 'range', max: 9 }],
    [v.string({ secret: true, check: (text) => `${text} is weak` }), 'hush', { rule: 'check' }],
    [v.string({ secret: true, check: () => 'is weak' }), 'hush', { rule: 'check', message: 'is weak' }],
    [v.record(v.integer(), { secret: true, check: (all) => Object.keys(all).join() }), { hush: 1 }, { rule: 'check' }],
    [v.string({ secret: true, check: (text) => void JSON.parse(text) }), 'hush', { rule: 'check' }],
  ])('tell nothing of a secret: %o, %j', (type, value, details) => {
    expect(refusalOf(type, value)).toStrictEqual(details);
    expect(detailsIn(problemsIn(type, value))).toStrictEqual([details]);
  });

  it("drop a group's message that quotes a secret", () => {
    const fields = { token: v.string({ secret: true }) };
    const config = new Configuration({ G: v.group(fields, { check: ({ token }) => token && `not ${token}` }) });
    expect(detailsIn(thrownBy(() => config.set('G.token', 'hush')).problems)).toEqual([{ rule: 'check' }]);
  });

  it('come back from a host, without the message of a check on what is withheld', async () => {
    const fields = { x: v.integer({ default: 0 }), hidden: v.string({ default: 'withheld' }) };
    const host = new Configuration({
      size: v.integer({ max: 9 }),
      G: v.group(fields, { check: ({ x, hidden }) => (x > 0 ? hidden : undefined) }),
    });
    const lax = { size: v.integer(), G: v.group(fields) };
    const { mirror, settle, reported } = await mirrorOf(host, lax, { read: ['size', 'G.x'], write: ['size', 'G.x'] });
    mirror.set('size', 10);
    settle();
    mirror.set('G.x', 1);
    settle();
    expect(detailsIn(reported)).toEqual([{ rule: 'range', max: 9 }, { rule: 'check' }]);
  });
});
