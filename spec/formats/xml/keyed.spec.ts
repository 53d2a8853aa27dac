import { fileProfile, v, xml } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';
import { KEYS } from '../../support/formats/keyed-xml.js';

const format = xml({ keys: KEYS });
const { values, saved, problems } = editing('a.xml', { format });
const around = (...lines: string[]) => ['<A>', ...lines.map((line) => `  ${line}`), '</A>', ''].join('\n');

const FORMS: [string, (key: string, value: string, own?: boolean) => string][] = [
  ['Java', (key, value) => `<entry key="${key}">${value}</entry>`],
  ['.NET', (key, value) => `<setting name="${key}" serializeAs="String">\n    <value>${value}</value>\n  </setting>`],
  [
    'Hadoop',
    (key, value, own) =>
      `<property><name>${key}</name><value>${value}</value>${own ? '<description>Mine</description>' : ''}</property>`,
  ],
  ['Kodi', (key, value, own) => `<setting id="${key}"${own ? ' default="true"' : ''}>${value}</setting>`],
  ['Android', (key, value) => `<int name='${key}' value='${value}' />`],
];

describe.each(FORMS)('the form of %s', (_name, entry) => {
  const text = around(entry('a.b', '1', true));

  it('is read, set and added to', () => {
    expect(values(text)).toEqual({ 'A.a.b': '1' });
    expect(saved(text, { 'A.a.b': '2', 'A.a.c': '3', 'A.x.y': '4' })).toBe(
      around(entry('a.b', '2', true), entry('a.c', '3'), entry('x.y', '4')),
    );
  });

  it('takes the last of a repeated key, and resets them all', () => {
    const twice = around(entry('a', '1'), entry('b', '2'), entry('a', '3', true));
    expect(values(twice)).toEqual({ 'A.a': '3', 'A.b': '2' });
    expect(saved(twice, { 'A.a': undefined }, { A: { a: v.integer(), b: v.integer() } })).toBe(around(entry('b', '2')));
  });

  it('is renamed where it stands', () => {
    const schema = { A: { 'x.y': v.integer({ renamedFrom: 'A.a' }) } };
    const before = around(entry('a', '1', true), entry('b', '2'));
    expect(saved(before, { 'A.x.y': 5 }, schema)).toBe(around(entry('x.y', '5', true), entry('b', '2')));
  });

  it('moves to another parent with its remarks', () => {
    const flat = (source: string) => source.replace(/\s*\n\s*/g, '');
    const schema = { A: { N: { c: v.integer({ renamedFrom: 'A.O.a' }) } } };
    const before = flat(`<A><O>${entry('a', '1', true)}</O><N>${entry('b', '2')}</N></A>`);
    expect(saved(before, { 'A.N.c': 5 }, schema)).toBe(
      flat(`<A><O></O><N>${entry('b', '2')}${entry('c', '5', true)}</N></A>`),
    );
  });

  it('holds a list and null as text', () => {
    const schema = { A: { l: v.list(v.integer()), n: v.nullable(v.string()) } };
    expect(saved(around(entry('n', 'x')), { 'A.l': [1, 2], 'A.n': null }, schema)).toBe(
      around(entry('n', 'null'), entry('l', '[1,2]')),
    );
  });

  it('is a record', () => {
    expect(saved(text, { A: { 'a.b': 1, 'c.d': 2 } }, { A: v.record(v.integer()) })).toBe(
      around(entry('a.b', '1', true), entry('c.d', '2')),
    );
  });
});

describe('keyed XML', () => {
  const component = (name: string, ...options: string[]) => [
    `<component name="${name}">`,
    ...options.map((option) => `  <option name="${option}" value="1"/>`),
    '</component>',
  ];

  it('nests as its neighbours do', () => {
    const text = around(...component('X', 'a'), '<component name="E"/>');
    expect(saved(text, { 'A.X.b.c': '1', 'A.E.e': '1', 'A.Y.d.e': '1' })).toBe(
      around(...component('X', 'a', 'b.c'), ...component('E', 'e'), ...component('Y', 'd.e')),
    );
  });

  it('follows the neighbour of the same type where tags differ', () => {
    const old = ['<string name="s">x</string>', '<boolean name="b" value="true"/>', '<int name="i" value="1"/>'];
    expect(saved(around(...old), { 'A.t': 'y', 'A.c': 'false' })).toBe(
      around(...old, '<string name="t">y</string>', '<boolean name="c" value="false"/>'),
    );
  });

  it('copies only the attributes that its neighbours share', () => {
    const old = ['<e id="a" scope="u" hint="x">1</e>', '<e id="b" scope="u" hint="y">1</e>'];
    expect(saved(around(...old), { 'A.c': '2' })).toBe(around(...old, '<e id="c" scope="u">2</e>'));
  });

  it.each([
    ['<s id="a" default="true"/>', '<s id="a" default="true">1</s>'],
    ['<p><name>a</name></p>', '<p><name>a</name><value>1</value></p>'],
    ['<p><name>a</name><value/></p>', '<p><name>a</name><value>1</value></p>'],
    ['<o name="a"/><o name="b" value="2"/>', '<o name="a" value="1"/><o name="b" value="2"/>'],
  ])('fills the empty %s', (before, after) => {
    expect(values(`<A>${before}</A>`)).toMatchObject({ 'A.a': '' });
    expect(saved(`<A>${before}</A>`, { 'A.a': '1' })).toBe(`<A>${after}</A>`);
  });

  it.each([
    (name: string, port: number) => `<server name="${name}" port="${port}"/>`,
    (name: string, port: number) => `<server><name>${name}</name><port>${port}</port></server>`,
  ])('keeps objects in the form that they have', (server) => {
    const text = `<A><S>${server('a', 1)}</S></A>`;
    const after = `<A><S>${server('a', 2)}${server('b', 3)}</S></A>`;
    const record = { A: { S: v.record(v.object({ port: v.integer() })) } };
    expect(saved(text, { 'A.S': { a: { port: 2 }, b: { port: 3 } } }, record)).toBe(after);
    const list = { A: { S: v.list(v.object({ name: v.string(), port: v.integer() }), { key: 'name' }) } };
    expect(
      saved(
        text,
        {
          'A.S': [
            { name: 'a', port: 2 },
            { name: 'b', port: 3 },
          ],
        },
        list,
      ),
    ).toBe(after);
  });

  it.each([
    (name: string, value: string) => `<e name="${name}">${value}</e>`,
    (name: string, value: string) => `<e name="${name}" value="${value}"/>`,
    (name: string, value: string) => `<e><name>${name}</name><value>${value}</value></e>`,
  ])('fills the fields of an item from the key and the value', (entry) => {
    const schema = { A: { L: v.list(v.object({ name: v.string(), value: v.string() })) } };
    const items = [
      { name: 'a', value: '2' },
      { name: 'b', value: '3' },
    ];
    const text = `<A><L>${entry('a', '1')}</L></A>`;
    expect(values(text, schema)).toEqual({ 'A.L': [{ name: 'a', value: '1' }] });
    expect(saved(text, { 'A.L': items }, schema)).toBe(`<A><L>${entry('a', '2')}${entry('b', '3')}</L></A>`);
  });

  it('keeps a group that a migration moves in among values', () => {
    const path = file('a.xml', '<A><c name="X"><o name="a" value="1"/></c><B><o name="z" value="1"/></B></A>');
    open({ profiles: [fileProfile(path, { format })], migrations: [({ rename }) => rename('A.X', 'A.B.Y')] });
    expect(read(path)).toContain('<B><o name="z" value="1"/><c name="Y"><o name="a" value="1"/></c></B>');
  });

  it('edits a list that is spelled out', () => {
    const set = (items: string) => `<A><set name="s">${items}</set></A>`;
    expect(saved(set('<string>a</string>'), { 'A.s': ['a', 'b'] }, { A: { s: v.list(v.string()) } })).toBe(
      set('<string>a</string><string>b</string>'),
    );
  });

  it('does not let a new variable name its group', () => {
    const after = saved('<A><G><x>1</x></G></A>', { 'A.G.name': 'n', 'A.H.id': 'i' });
    expect(values(after)).toEqual({ 'A.G.x': '1', 'A.G.name': 'n', 'A.H.id': 'i' });
  });

  it('places a bad value, and writes a template', () => {
    const schema = { A: { port: v.integer({ default: 80 }) } };
    expect(problems(around('<entry key="port">x</entry>'), schema)).toMatchObject([{ line: 2, column: 3 }]);
    const path = file('new.xml');
    open({ schema, profiles: [fileProfile(path, { format, create: true })] });
    expect(read(path)).toContain('<!-- <entry key="port">80</entry> -->');
  });

  it('has an id for its keys, and refuses bad ones', () => {
    expect([xml().id, xml({ keys: [] }).id, format.id]).toEqual(['xml', 'xml', 'xml key name id']);
    const bad = [null, ['key'], { key: 'a' }, { keys: 'a' }, { keys: [''] }, { keys: [1] }, { keys: ['value'] }];
    for (const options of bad) expect(() => xml(options as never)).toThrow(/xml: .*(?:keys|options)/);
  });
});

it.each([
  ['<server id="a"><user>u</user></server>', '<mirror id="a"><url>x</url></mirror>'],
  ['<server name="a" port="1"/>', '<server name="a" port="2"/>'],
  ['<int name="a" value="1"/>', '<string name="a">x</string>'],
])('warns that %s is lost to a later element of its key', (first, second) => {
  expect(problems(around(first, second))).toMatchObject([{ severity: 'warning', line: 2 }]);
});
