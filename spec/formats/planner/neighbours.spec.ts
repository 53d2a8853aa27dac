// What stands in or beside a list, record or object, and is no part of it, must outlast its edits.
import { v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';

const json = editing('a.json');
const xml = editing('a.xml', { root: 'c' });
const inC = (inner: string) => `<c>${inner}</c>`;

describe('undeclared fields', () => {
  const schema = { s: v.list(v.object({ host: v.string(), port: v.integer() })) };
  const text = '{"s":[{"host":"a","pw":"A"},{"host":"b","pw":1.10}]}';

  it.each([
    [[{ host: 'b', port: 1 }], '{"s":[{"host":"b","pw":1.10,"port":1}]}'],
    [[{ host: 'c' }], '{"s":[{"host":"c"}]}'],
    [[{ host: 'b' }, { host: 'a' }], '{"s":[{"host":"b","pw":1.10},{"host":"a","pw":"A"}]}'],
  ])('stay with their own item in %j', (s, after) => expect(json.saved(text, { s }, schema)).toBe(after));

  it('stay with their own item in a long list', () => {
    const items = (from: number) => Array.from({ length: 300 }, (_, at) => ({ host: `h${from + at}` }));
    const before = items(0).map((item) => ({ ...item, own: item.host }));
    expect(JSON.parse(json.saved(JSON.stringify({ s: before }), { s: items(1) }, schema)).s).toEqual([
      ...before.slice(1),
      { host: 'h300' },
    ]);
  });

  it('are not joined by defaults, and null stays', () => {
    const o = v.object({ host: v.string(), weight: v.integer({ default: 1 }), note: v.string() });
    expect(json.saved('{"o":{"host":"a","note":null}}', { o: { host: 'b', weight: 1 } }, { o })).toBe(
      '{"o":{"host":"b","note":null}}',
    );
  });
});

describe('other names', () => {
  it('are no part of a list that they start like', () => {
    const schema = { S: { Hosts: v.list(v.string(), { separator: ',' }) } };
    const text = (hosts: string) => inC(`<S>${hosts}<add key="Hosts.Timeout" value="5"/></S>`);
    const before = text('<add key="Hosts" value="a,b"/>');
    expect(xml.values(before, schema)).toEqual({ 'S.Hosts': ['a', 'b'] });
    expect(xml.saved(before, { 'S.Hosts': ['c'] }, schema)).toBe(text('<add key="Hosts" value="c"/>'));
    expect(xml.saved(before, { 'S.Hosts': undefined }, schema)).toBe(text(''));
  });

  it('are never lost with a value that they lie in', () => {
    const schema = { l: v.list(v.string()), 'l.mode': v.string() };
    expect(() => xml.saved(inC('<l mode="x"><i>a</i></l>'), { l: undefined }, schema)).toThrow(
      /would change c\.l\.mode/,
    );
    expect(() => json.saved('{"l":[1,2]}', { l: 'q' })).toThrow(/would change l\.0/);
    expect(json.saved('{"l":[1,2]}', { l: undefined })).toBe('{"l":[1,2]}');
  });

  it('get a warning where they pass for items', () => {
    expect(xml.problems(inC('<l><on>1</on><i>a</i></l>'), { l: v.list(v.string()) })).toMatchObject([
      { code: 'ambiguous-entry' },
    ]);
  });

  it('do not make a lone item a wrapper', () => {
    const schema = { logger: v.list(v.object({ name: v.string() })) };
    expect(xml.values(inC('<logger name="A"><ref name="X"/></logger>'), schema)).toEqual({ logger: [{ name: 'A' }] });
  });
});

describe('the collections of .NET', () => {
  const settings = (inner: string) => inC(`<appSettings file="more.config">${inner}</appSettings>`);

  it('keep their own attributes out of a record, and drop a member with its duplicates', () => {
    const schema = { appSettings: v.record(v.string()) };
    const before = settings('<add key="a" value="1"/><add key="b" value="1"/><add key="a" value="2"/>');
    expect(xml.values(before, schema)).toEqual({ appSettings: { a: '2', b: '1' } });
    expect(xml.saved(before, { appSettings: { b: '1' } }, schema)).toBe(settings('<add key="b" value="1"/>'));
  });

  it('fill objects, and take them as adds', () => {
    const pairs = { appSettings: v.list(v.object({ key: v.string(), value: v.string() })) };
    const named = { appSettings: v.record(v.object({ value: v.string(), p: v.string() })) };
    const before = settings('<add key="a" value="1"/><remove key="b"/>');
    const after = settings('<add key="a" value="9"/><remove key="b"/><add key="b" value="2"/>');
    expect(
      xml.saved(
        before,
        {
          appSettings: [
            { key: 'a', value: '9' },
            { key: 'b', value: '2' },
          ],
        },
        pairs,
      ),
    ).toBe(after);
    expect(xml.saved(before, { appSettings: { a: { value: '9' }, b: { value: '2' } } }, named)).toBe(after);
    expect(xml.saved(settings(''), { appSettings: [{ key: 'a', value: '1' }] }, pairs)).toMatch(
      /<add key="a" value="1"\/>/,
    );
  });

  it('say so when a named add is declared as a scalar', () => {
    const text = inC('<S><add name="a" connectionString="x"/></S>');
    expect(xml.problems(text, { S: { a: v.string() } })).toMatchObject([{ code: 'invalid-value' }]);
  });

  it('keep a dotted group whole, and get an attribute where all values are attributes', () => {
    const schema = { 'system.web': { compilation: { debug: v.boolean() } } };
    const changes = { 'system.web.compilation.debug': true };
    expect(xml.saved(inC('<a/>'), changes, schema)).toContain('<system.web><compilation>');
    expect(
      xml.saved(inC('<system.web><compilation v="4"><more/></compilation></system.web>'), changes, schema),
    ).toContain('<compilation v="4" debug="true">');
  });
});
