import { createHash } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProfile, json, type Problem, type TextFormat, v } from 'varistore';
import { expect, it, vi } from 'vitest';
import { file, open, scratch, valuesOf } from '../../support/files.js';

it.each(['1e999', '-1e999', '-0', '-1e-999', '12345678901234567890', '"\\ud800"'])('reads %s as the file', (text) => {
  const schema = { n: v.number({ default: 1 }), s: v.string(), list: v.list(v.number()) };
  const path = file('a.json', `{"n":${text},"s":${text},"list":[${text}]}`);
  const outcome = (cache?: string) => {
    const { config, reported } = open({ schema, profiles: [fileProfile(path, { cache })] });
    return [valuesOf(config), reported];
  };
  const cache = scratch();
  expect([outcome(cache), outcome(cache)]).toEqual([outcome(), outcome()]);
});

it.each([
  [{ name: 'a' }, 1],
  [{ cause: new Error('why') }, 2],
])("keeps a format's problem whole, with %o", (details, parses) => {
  const problem: Problem = { code: 'ambiguous-entry', severity: 'warning', message: 'odd', ...details };
  const parse = vi.fn<TextFormat['parse']>((_text, { report }) => {
    report(problem);
    return { a: '1' };
  });
  const profiles = [fileProfile(file('a.own', 'a'), { cache: scratch(), format: { ...json(), id: 'own', parse } })];
  const cold = open({ profiles }).reported;
  expect(cold).toMatchObject([details]);
  expect(open({ profiles }).reported).toEqual(cold);
  expect(parse).toHaveBeenCalledTimes(parses);
});

it('does not believe a copy that the first release wrote', () => {
  const digest = (...parts: string[]) =>
    createHash('sha256')
      .update(`${parts.join('\0')}\0`)
      .digest('hex');
  const text = '{"a":"right"}';
  const cache = scratch();
  const profiles = [fileProfile(file('a.json', text), { cache })];
  open({ profiles });
  const copy = JSON.stringify({ entries: [{ key: 'a', text: 'wrong' }], problems: [] });
  writeFileSync(join(cache, readdirSync(cache)[0]!), digest(digest('1.0.0', 'utf-8 json', text), copy) + copy);
  expect(open({ profiles }).config.get('a')).toBe('right');
});

it('tells a bare INI value from a quoted one, as the file does', () => {
  const schema = { a: v.nullable(v.string()), b: v.nullable(v.string()) };
  const profiles = [fileProfile(file('a.ini', 'a = null\nb = "null"\n'), { cache: scratch() })];
  const reads = [0, 1].map(() => valuesOf(open({ schema, profiles }).config));
  expect(reads).toEqual([0, 1].map(() => ({ a: null, b: 'null' })));
});
