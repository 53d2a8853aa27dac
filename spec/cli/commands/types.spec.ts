import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { failed, moduleOf, project, succeeded } from '../../support/command.js';
import { readJson } from '../../support/files.js';

// The validator that conf brings along.
const Ajv = createRequire(createRequire(import.meta.url).resolve('conf'))('ajv') as new () => {
  compile(schema: unknown): (data: unknown) => boolean;
};

const SCHEMA = moduleOf(`{
  device: v.nullable(v.string({ min: 1 }), { default: null }),
  size: v.union([v.integer({ min: 1 }), v.string(), v.object({ w: v.integer() })]),
  at: v.tuple([v.integer(), v.object({ w: v.integer() })]),
  extra: v.json(),
  zoom: v.record(v.number(), { default: { z: 1 } }),
  sound: v.enum(['beep', false]),
  users: v.list(v.object({ id: v.string(), age: v.integer() }), { key: 'id' }),
  theme: v.object(
    {
      name: v.string({ required: true }),
      since: v.custom({ parse: (text) => new Date(text), format: (day) => day.toISOString().slice(0, 10) }),
      colours: v.record(v.string(), { min: 2 }),
    },
    { merge: true },
  ),
}`);
const TYPED = ['--schema', 's.mjs'];
const typed = (files: Record<string, string> = {}) => project({ 's.mjs': SCHEMA, ...files });

describe('set --type', () => {
  it('writes that type to JSON, whatever the entry had', async () => {
    const { run, at } = project({ 'a.json': '{"port": "80", "code": 1, "old": {"a": 1, "b": "2"}}' });
    const sets = [
      ['number', 'port', '80'],
      ['number', 'App.offset', '-5'],
      ['string', 'code', '2'],
      ['boolean', 'on', 'false'],
      ['json', 'old', '{"b": 2, "c.d": [null]}'],
      ['json', 'none', 'null'],
    ];
    for (const words of sets) expect(await run('set', '-p', 'a.json', '--type', ...words)).toEqual(succeeded());
    const added = { App: { offset: -5 }, on: false, none: null };
    expect(readJson(at('a.json'))).toEqual({ port: 80, code: '2', old: { b: 2, 'c.d': [null] }, ...added });
  });

  it.each(['a.ini', 'a.xml'])('writes text and groups to %s', async (name) => {
    const { run } = project();
    expect(await run('set', 'A.port', '80', '--type', 'number', '-p', name)).toEqual(succeeded());
    expect(await run('set', 'A.text', '81', '--type', 'string', '-p', name)).toEqual(succeeded());
    expect(await run('set', 'A.db', '{"on": true}', '--type', 'json', '-p', name)).toEqual(succeeded());
    expect(await run('list', '-p', name)).toEqual(succeeded('A.port=80\nA.text=81\nA.db.on=true\n'));
  });

  it.each([
    ['number', 'true', 'a must be a number', 1],
    ['number', '9007199254740993', 'past 2^53', 1],
    ['json', '{"id": [9007199254740993]}', 'past 2^53', 1],
    ['boolean', '1', 'a must be true or false', 1],
    ['json', '{a: 1}', 'a must be valid JSON', 1],
    ['date', '1', 'string, number, boolean, json', 2],
  ])('refuses the %s %s', async (type, text, cause, code) => {
    expect(await project().run('set', 'a', text, '--type', type, '-p', 'a.json')).toMatchObject(failed(cause, code));
  });

  it('is checked by a schema', async () => {
    const { run } = typed();
    const refused = await run('set', 'sound', '5', '--type', 'number', '-p', 'a.json', ...TYPED);
    expect(refused).toMatchObject(failed('sound must be one of'));
  });
});

describe('the types that have several forms', () => {
  it.each([
    ['sound', 'false', false],
    ['zoom', '{"a.org":2}', { 'a.org': 2 }],
    ['users', '[{"id":"a","age":1}]', [{ id: 'a', age: 1 }]],
  ])('sets and gets %s as %s', async (name, text, value) => {
    const { run } = typed();
    expect(await run('set', name, text, '-p', 'a.json', ...TYPED)).toEqual(succeeded());
    expect(JSON.parse((await run('get', name, '--json', '-p', 'a.json', ...TYPED)).output)).toEqual(value);
  });

  it('shows what each layer gives of a merged variable, and sets only the members that are named', async () => {
    const { run, at } = typed({
      'a.json': '{"theme": {"name": "dark", "colours": {"a": "red", "b": "tan"}}}',
      'b.json': '{"theme": {"since": "2020-01-02"}}',
    });
    const files = ['-p', 'a.json', '-p', 'b.json', ...TYPED];
    expect(await run('set', 'theme', '{"colours": {"b": "blue"}}', ...files)).toEqual(succeeded());
    const part = { since: '2020-01-02', colours: { b: 'blue' } };
    expect(readJson(at('b.json'))).toEqual({ theme: part });
    expect(JSON.parse((await run('inspect', 'theme', '--json', ...files)).output)).toMatchObject({
      merge: true,
      value: { name: 'dark', since: '2020-01-02', colours: { a: 'red', b: 'blue' } },
      layers: [{}, { value: part }],
    });
  });

  it('words them in the reference', async () => {
    const { output } = await typed().run('schema', ...TYPED);
    const cells = [
      '| string, at least 1 characters, or null | `null` |',
      '| (integer, at least 1) or string or object { w: integer } |',
      '| tuple \\[integer, object { w: integer }\\] |',
      '| any JSON value |',
      '| one of "beep", false |',
      'keyed by id |',
      'merged across layers |',
    ];
    for (const cell of cells) expect(output).toContain(cell);
  });

  it('describes them in the JSON Schema', async () => {
    const { output } = await typed().run('schema', 'json-schema', ...TYPED);
    const takes = new Ajv({ keywords: ['allowComments', 'allowTrailingCommas'] }).compile(JSON.parse(output));
    const good = [
      { device: null, size: 1, at: [1, {}], extra: null, sound: false, users: [{ id: 'a' }], theme: {} },
      { device: 'a', size: { w: 1 }, extra: [{}], theme: { colours: { a: 'red' } } },
    ];
    const bad = [
      { device: '' },
      { size: 0 },
      { size: null },
      { at: [1] },
      { at: [1, {}, 2] },
      { at: ['1', {}] },
      { sound: true },
      { users: [{ age: 1 }] },
      { theme: { name: 1 } },
    ];
    expect([good.filter((each) => !takes(each)), bad.filter((each) => takes(each))]).toEqual([[], []]);
  });
});
