import fc from 'fast-check';
import { type Entry, fileProfile, ProfileManager, type TextFormat, textProfile, v, xml } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';

const { values, problems, saved } = editing('a.xml');
const list = { A: { L: v.list(v.string()) } };
const servers = { A: { L: v.list(v.object({ name: v.string(), port: v.integer() })) } };

describe('reading XML', () => {
  it.each([
    [
      'elements and attributes',
      '<A xmlns="u" xmlns:x="v"><B p="1" x:q="2">x</B></A>',
      { 'A.B': 'x', 'A.B.p': '1', 'A.B.x:q': '2' },
    ],
    ['repeated elements by number', '<A><B>x</B><B>y</B></A>', { 'A.B.0': 'x', 'A.B.1': 'y' }],
    ['text as written', '<A><a>007</a><b>\n x \r\ny\n</b><c/></A>', { 'A.a': '007', 'A.b': 'x \ny', 'A.c': '' }],
    [
      'white space kept by CDATA and references',
      '<A><a> <![CDATA[ <x> ]]> </a><b>&#32;&#10;&#x41;&#1;</b></A>',
      { 'A.a': ' <x> ', 'A.b': ' \nA\x01' },
    ],
    ['references in one pass', '<A><a>&amp;lt;</a></A>', { 'A.a': '&lt;' }],
    ['text around a comment', '<A><a>x<!-- <b> -->y</a></A>', { 'A.a': 'xy' }],
    [
      'apostrophes in processing instructions',
      "<A><?x it's?><a>1</a><?y it's?><b>2</b></A>",
      { 'A.a': '1', 'A.b': '2' },
    ],
    [
      'a comment and blank lines before the declaration',
      '\n<!-- c -->\n<?xml version="1.0"?><A><a>1</a></A>',
      { 'A.a': '1' },
    ],
    [
      'a DOCTYPE with entities',
      '<!DOCTYPE A [<!-- > ] --><!ENTITY e "a]>&amp;"><!ENTITY f "&e;b">]><A><a>&f;</a></A>',
      { 'A.a': 'a]>&b' },
    ],
    [
      'names that objects inherit',
      '<A><constructor>1</constructor><toString/><__proto__>2</__proto__></A>',
      { 'A.constructor': '1', 'A.toString': '', 'A.__proto__': '2' },
    ],
    [
      'markup characters in attributes',
      '<A><a p="/>" q=\'"\'/><b>1</b></A>',
      { 'A.a.p': '/>', 'A.a.q': '"', 'A.b': '1' },
    ],
    [
      'keys and names of adds',
      '<A><S><add key="a:b c.d" value="x"/><add name="n" p="y"/></S></A>',
      { 'A.S.a:b c.d': 'x', 'A.S.n.p': 'y' },
    ],
    [
      'the last add, and what remove and clear leave',
      '<S><add key="a" value="1"/><clear/><add key="b" value="1"/><add key="c" value="1"/><remove key="C"/><add key="b" value="2"/></S>',
      { 'S.b': '2' },
    ],
  ])('reads %s', (_what, text, expected) => {
    expect(values(text)).toEqual(expected);
    expect(problems(text)).toEqual([]);
  });

  it.each([
    ['<A><L>x</L><L>y</L></A>', ['x', 'y']],
    ['<A><L>x</L></A>', ['x']],
    ['<A><L note="n"><word>x</word><word/></L></A>', ['x', '']],
    ['<A><L/></A>', []],
  ])('reads the list %s', (text, expected) => expect(values(text, list)).toEqual({ 'A.L': expected }));

  it.each([
    '<A><L name="a" port="1"/></A>',
    '<A><L><name>a</name><port>1</port></L></A>',
    '<A><L name="all"><server name="a" port="1"/></L></A>',
    '<A><L><add name="a" port="1"/></L></A>',
  ])('reads one object in %s', (text) => expect(values(text, servers)).toEqual({ 'A.L': [{ name: 'a', port: 1 }] }));

  it('reads a text the same whatever was read before it', () => {
    const base = '<A>\n<a p="1">x</a><b/><!-- c --><G><c>y</c></G>\n</A>';
    // Each text is read as the next content of one file.
    let previous: readonly Entry[] | undefined;
    const format: TextFormat = {
      ...xml(),
      parse: (text, context) => (previous = xml().parse(text, { ...context, previous }) as readonly Entry[]),
    };
    const outcome = (text: string) => {
      const manager = new ProfileManager({ profiles: [textProfile(text, format)], onProblem() {} });
      return [manager.problems, manager.configuration.names().map((name) => manager.configuration.inspect(name))];
    };
    const edited = fc
      .tuple(fc.nat(base.length), fc.nat(2), fc.string({ unit: fc.constantFrom(...'<>/"x \n='), maxLength: 2 }))
      .map(([at, cut, put]) => base.slice(0, at) + put + base.slice(at + cut));
    const property = fc.property(edited, fc.boolean(), (other, backwards) => {
      const [first, second] = backwards ? [other, base] : [base, other];
      outcome('<Z/>');
      const alone = outcome(second);
      outcome(first);
      expect(outcome(second)).toEqual(alone);
    });
    fc.assert(property, { seed: 8, numRuns: 3000 });
  });

  it('takes the first of a repeated scalar, with a warning, and merges repeated groups', () => {
    const schema = { A: { G: { x: v.integer(), y: v.integer() } } };
    const text = '<A><G><x>1</x></G>\n<G><x>2</x><y>3</y></G></A>';
    expect(values(text, schema)).toEqual({ 'A.G.x': 1, 'A.G.y': 3 });
    expect(problems(text, schema)).toMatchObject([{ code: 'ambiguous-entry', severity: 'warning', line: 2 }]);
  });

  it.each([
    ['<A>\n<a>1</a><b>2', 2, /never closed/],
    ['<A>\n<a>1</b></A>', 2, /does not match/],
    ['<A/>\n<B/>', 2, /follow the root/],
    ['<A>\n&nbsp;</A>', 2, /not declared/],
    ['<A\np="a&b"/>', 2, /&amp;/],
    ['<A\np="<"/>', 2, /attribute/],
    ['<A p="1"\np="2"/>', 2, /twice/],
    ['<A>\n\x01</A>', 2, /control character/],
    ['<A>\r\n\r\n<a', 3, /never closed/],
    ['<?xml version="1.0"?>\n', 2, /no root/],
    ['<!DOCTYPE A [<!ENTITY e SYSTEM "other.txt">]>\n<A>&e;</A>', 2, /external/],
  ])('refuses %j', (text, line, reason) => {
    expect(problems(text)).toMatchObject([{ code: 'malformed-profile', line, message: expect.stringMatching(reason) }]);
  });
});

describe('editing XML', () => {
  it.each([
    [
      'only the value',
      "<A>\r\n\t<a  p = 'x'> 1 </a ><!-- c -->\n</A>",
      { 'A.a': '2', 'A.a.p': "it's" },
      "<A>\r\n\t<a  p = 'it&#39;s'> 2 </a ><!-- c -->\n</A>",
    ],
    ['CDATA as CDATA', '<A><a><![CDATA[x]]></a></A>', { 'A.a': '<y>' }, '<A><a><![CDATA[<y>]]></a></A>'],
    ["under the file's spelling", '<A><Port>1</Port></A>', { 'a.port': '2' }, '<A><Port>2</Port></A>'],
    ['an empty element', '<A><a p="1" /></A>', { 'A.a': 'x' }, '<A><a p="1">x</a></A>'],
    [
      'new groups like their neighbours',
      '<A>\r\n\t<a>1</a> <!-- c -->\r\n</A>',
      { 'A.G.x': '1', 'A.G.y': '2' },
      '<A>\r\n\t<a>1</a> <!-- c -->\r\n\t<G>\r\n\t\t<x>1</x>\r\n\t\t<y>2</y>\r\n\t</G>\r\n</A>',
    ],
    ['into an empty group', '<A>\n    <G/>\n</A>', { 'A.G.x': '1' }, '<A>\n    <G>\n        <x>1</x>\n    </G>\n</A>'],
    ['an attribute among attributes', "<A><B p='1'/></A>", { 'A.B.q': '2' }, "<A><B p='1' q='2'/></A>"],
    [
      'a new key as an add',
      "<S>\n <add key='a' value='1' />\n <remove key='b.c' />\n</S>",
      { 'S.b.c': '2' },
      "<S>\n <add key='a' value='1' />\n <remove key='b.c' />\n <add key='b.c' value='2' />\n</S>",
    ],
    [
      'a new name as an add',
      '<S><add name="a" p="1"/></S>',
      { 'S.b.c.p': '2' },
      '<S><add name="a" p="1"/><add name="b.c" p="2"/></S>',
    ],
    [
      'into empty appSettings',
      '<c>\n  <appSettings>\n    <!-- c -->\n  </appSettings>\n</c>',
      { 'c.appSettings.a.b': '1' },
      '<c>\n  <appSettings>\n    <!-- c -->\n    <add key="a.b" value="1"/>\n  </appSettings>\n</c>',
    ],
    [
      'a reset between comments',
      '<A>\n  <!-- a -->\n  <a>1</a>\n  <b>2</b> <!-- b -->\n</A>',
      { 'A.a': undefined, 'A.b': undefined },
      '<A>\n  <!-- a -->\n  <!-- b -->\n</A>',
    ],
    [
      'a reset that leaves no duplicate',
      '<S><add key="a" value="1"/><add key="b" value="1"/><add key="a" value="2"/></S>',
      { 'S.a': undefined },
      '<S><add key="b" value="1"/></S>',
    ],
    ['a reset that keeps attributes', '<A><B p="1">x</B></A>', { 'A.B': undefined }, '<A><B p="1"/></A>'],
    [
      'one of repeated elements',
      '<A><B>x</B><B>y</B></A>',
      { 'A.B.1': 'z', 'A.B.2': 'w' },
      '<A><B>x</B><B>z</B><B>w</B></A>',
    ],
  ])('writes %s', (_what, before, changes, after) => expect(saved(before, changes)).toBe(after));

  it('keeps the form of a list, and the comments in it', () => {
    expect(saved('<A><L>x</L><L>y</L></A>', { 'A.L': ['w', 'x', 'y'] }, list)).toBe('<A><L>w</L><L>x</L><L>y</L></A>');
    const wrapped = (...items: string[]) => `<A>\n <L>\n${items.map((item) => `  ${item}\n`).join('')} </L>\n</A>`;
    expect(saved(wrapped('<w>x</w>', '<w>y</w>', '<!-- z -->', '<w>z</w>'), { 'A.L': ['x', 'z'] }, list)).toBe(
      wrapped('<w>x</w>', '<!-- z -->', '<w>z</w>'),
    );
    expect(saved('<A><L>x</L><L>y</L></A>', { 'A.L': [] }, list)).toBe('<A><L/></A>');
    expect(saved('<A><a/></A>', { 'A.L': ['x'] }, list)).toBe('<A><a/><L><item>x</item></L></A>');
  });

  it('writes a new object of a list like the one before it', () => {
    const changes = {
      'A.L': [
        { name: 'a', port: 1 },
        { name: 'b', port: 2 },
      ],
    };
    expect(saved('<A><L name="a" port="0x1"/></A>', changes, servers)).toBe(
      '<A><L name="a" port="0x1"/><L name="b" port="2"/></A>',
    );
  });

  it('keeps the entries of a record that stay', () => {
    const schema = { A: { R: v.record(v.integer()) } };
    expect(saved('<A><R><a>0x1</a><!-- c --><b>2</b></R></A>', { 'A.R': { a: 1, 'c d': 3 } }, schema)).toBe(
      '<A><R><a>0x1</a><!-- c --><add key="c d" value="3"/></R></A>',
    );
  });

  it('leaves a root out of the names, and writes it into a new file', async () => {
    const path = file('a.xml');
    const schema = { port: v.integer(), host: v.string() };
    const { manager, config } = open({ schema, profiles: [fileProfile(path, { root: 'settings' })] });
    config.set('port', 1);
    await manager.save();
    expect(read(path)).toBe('<?xml version="1.0" encoding="UTF-8"?>\n<settings>\n  <port>1</port>\n</settings>\n');
    expect(() => open({ schema, profiles: [path] })).toThrow(/one root element.*root: 'settings'/);
  });

  it('writes a variable and the one beside it as one element', () => {
    const schema = { A: { B: v.string(), 'B.p': v.string() } };
    expect(saved('<A><a/></A>', { 'A.B.p': '1', 'A.B': 'x' }, schema)).toBe('<A><a/><B p="1">x</B></A>');
    expect(values(saved('<A><a/></A>', { 'A.B.p': '1' }, schema), schema)).toEqual({ 'A.B.p': '1' });
  });

  it('refuses a second root', () => {
    expect(() => saved('<A/>', { 'B.x': '1' })).toThrow(/B\.x cannot be saved: the file's root element is <A>/);
  });
});
