import { inspect } from 'node:util';
import { envProfile, fileProfile, json, Options, textProfile, v } from 'varistore';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { file, open, thrownBy } from '../support/files.js';

const SECRET = 'hunter2';
const printed = (things: unknown) => inspect(things, { depth: null, showHidden: true }) + JSON.stringify(things);
const secret = v.string({ secret: true, default: `${SECRET}!` });

it("is in none of the library's objects, and is given when asked for", () => {
  const schema = { A: { key: secret, db: v.object({ password: secret }, { default: { password: SECRET } }) } };
  const profiles = [envProfile({ prefix: '', env: { A__KEY: SECRET } }), textProfile(`{"A.key":"${SECRET}"}`, json())];
  const { manager, config } = open({ schema, profiles });
  const changes: unknown[] = [];
  config.on('change', (list) => changes.push(list)).set('A.key', `${SECRET}?`);
  const options = new Options({ key: '' }).bind(config.section('A'));
  const objects = [
    schema,
    profiles,
    manager,
    config,
    config.find('A.key'),
    config.section('A'),
    options,
    options.get(),
  ];
  expect(printed([objects, changes, config.inspect('A.key'), config.inspect('A.db')])).not.toContain(SECRET);
  expect([config.get('A.key'), changes]).toMatchObject([`${SECRET}?`, [[{ value: `${SECRET}?` }]]]);
});

it.each([
  ['a range', v.integer({ secret: true })],
  ['a check that quotes it', v.string({ secret: true, check: (value) => `${value} is weak` })],
  ['a parser that quotes it', v.custom({ secret: true, parse: JSON.parse, format: String })],
  [
    'a validator that quotes it',
    v.standard(
      z.string().refine(() => false, { error: ({ input }) => `${input}` }),
      { secret: true },
    ),
  ],
  ['a list', v.list(v.integer({ secret: true }))],
])('is not in the refusal of %s', (_what, key) => {
  const { config, reported } = open({ schema: { key }, profiles: [file('a.ini', `key = ${SECRET}`)] });
  const error = thrownBy(() => config.set('key', SECRET as never));
  expect([reported[0]?.code, error.code]).toEqual(['invalid-value', 'invalid-value']);
  expect(printed([reported, error])).not.toContain(SECRET);
});

it.each([
  ['a.xml', `<A><key>x<${SECRET}></key></A>`],
  ['a.xml', `<A><key>&${SECRET};</key></A>`],
  ['a.xml', `<A key="${SECRET}`],
  ['a.json', `{ "A.key": ${SECRET} }`],
  ['a.ini', `[A]\nkey ${SECRET}`],
  ['a.own', SECRET],
])('is not in the problem of a malformed %s', (name, text) => {
  const format = name === 'a.own' ? { parse: (source: string) => JSON.parse(source), edit: () => '' } : undefined;
  const { reported } = open({ schema: { A: { key: secret } }, profiles: [fileProfile(file(name, text), { format })] });
  expect(reported).toMatchObject([{ code: 'malformed-profile' }]);
  expect(printed(reported)).not.toContain(SECRET);
});

it("is not in the error of a handler, a group's check or a migration", () => {
  const fail = (value: unknown) => {
    throw Object.assign(new Error(`cannot use ${value}`), { value });
  };
  const schema = {
    A: v.group({ key: secret, n: v.integer() }, { check: ({ key, n }) => (n ? `${key} and ${n} clash` : undefined) }),
  };
  const { config, reported } = open({
    schema,
    profiles: [file('a.ini', `[A]\nkey=${SECRET}`)],
    migrations: [({ get }) => fail(get('A.key'))],
  });
  config.find('A.key').subscribe(fail);
  expect(reported.map(({ message }) => message.endsWith('cannot use [secret]'))).toEqual([true, true]);
  expect(printed([reported, thrownBy(() => config.set('A.n', 1))])).not.toContain(SECRET);
});

it('is not in the problem of a variable around it', () => {
  const { reported } = open({
    schema: { db: v.list(v.string()), 'db.key': secret },
    profiles: [file('a.json', `{"db":{"key":"${SECRET}"}}`)],
  });
  expect(reported).toMatchObject([{ code: 'invalid-value', name: 'db' }]);
  expect(printed(reported)).not.toContain(SECRET);
});
