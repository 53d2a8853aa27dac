import { readFileSync } from 'node:fs';
import { fileProfile, type Schema, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open } from '../../support/files.js';

function templateOf(group: Schema, encoding: 'utf-8' | 'latin1' = 'utf-8') {
  const path = file('a.xml');
  const schema = { App: { ...group, size: v.integer({ default: 3 }) } };
  expect(open({ schema, profiles: [fileProfile(path, { create: true, encoding })] }).reported).toEqual([]);
  const text = readFileSync(path, encoding);
  expect(text).toContain('<!-- <size>3</size> -->');
  return text;
}

describe('an XML template', () => {
  it.each([
    v.string({ default: '\x1b[1m' }),
    v.string({ default: '\ud800' }),
    v.list(v.string(), { default: ['a', '\uffff'] }),
    v.record(v.integer(), { default: { '\0': 1 } }),
  ])('leaves out a default that XML cannot hold (%#)', (odd) => {
    expect(templateOf({ odd })).toMatch(/a default that XML cannot hold -->\s+<!-- <odd/);
  });

  it("keeps an element's default where it cannot hold its attribute's", () => {
    const text = templateOf({ B: v.string({ default: 'x' }), 'B.p': v.string({ default: '\x1b' }) });
    expect(text).toContain('<B p="">x</B>');
  });

  it('replaces the characters of a description that the file cannot hold', () => {
    expect(templateOf({ a: v.string({ description: 'é\uffff\ud800😀' }) })).toContain('é??😀');
    expect(templateOf({ a: v.string({ description: 'é→' }) }, 'latin1')).toContain('é?');
  });

  it('tells of a name that XML cannot hold', () => {
    expect(templateOf({ 'a\x1b': v.string() })).toContain('a? cannot be written in XML');
  });

  it('shows a name with two hyphens in a form that can be uncommented', () => {
    const text = templateOf({ 'a--b': v.string({ default: 'x' }) });
    const { config } = open({ profiles: [file('a.xml', text.replace(/<!-- (<.*>) -->/g, '$1'))] });
    expect(config.get('App.a--b')).toBe('x');
  });
});
