import { fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';

const { saved, problems } = editing('a.xml');
const item = v.object({ id: v.string(), port: v.integer(), tags: v.list(v.string()) });
const list = { A: { L: v.list(item) } };

describe('an attribute stays one', () => {
  it('in items that have a text', () => {
    const schema = { A: { entry: v.list(v.object({ key: v.string(), value: v.string() })) } };
    const text = '<A><entry key="port">80</entry><entry key="host">h</entry></A>';
    expect(saved(text, { 'A.entry': [{ key: 'port', value: '81' }, { key: 'host' }] }, schema)).toMatch(
      /^<A><entry key="port"[^]*<entry key="host">h<\/entry><\/A>$/,
    );
  });

  it('in a new item beside one that has children too', () => {
    const [a, b] = ['<s id="a"><port>1</port></s>', '<s id="b"><port>2</port></s>'];
    const items = [
      { id: 'b', port: 2 },
      { id: 'a', port: 1 },
    ];
    expect(saved(`<A><L>${a}</L></A>`, { 'A.L': items }, list)).toBe(`<A><L>${b}${a}</L></A>`);
  });

  it('in a field that comes back to an item', () => {
    const text = (id: string) => `<A><L><s id="a"><port>1</port></s><s${id}><port>2</port></s></L></A>`;
    expect(
      saved(
        text(''),
        {
          'A.L': [
            { id: 'a', port: 1 },
            { id: 'b', port: 2 },
          ],
        },
        list,
      ),
    ).toBe(text(' id="b"'));
  });

  it('in a new member of a record', () => {
    const records = { A: { R: v.record(item) } };
    expect(saved('<A><R><a port="1"/></R></A>', { 'A.R': { a: { port: 1 }, b: { port: 2 } } }, records)).toBe(
      '<A><R><a port="1"/><b port="2"/></R></A>',
    );
  });

  it('in a list that moves', () => {
    const schema = { A: { N: { L: v.list(item, { renamedFrom: 'A.L' }) } } };
    const items = [{ id: 'a', tags: ['x'] }, { id: 'b' }];
    expect(saved(`<A><L><item id="a" tags='["x"]'/></L></A>`, { 'A.N.L': items }, schema)).toMatch(
      /<L><item id="a" tags="[^"]+"\/><item id="b"\/><\/L>/,
    );
  });

  it.each([
    ['', '<N q="2"/>'],
    ['<N><x>1</x></N>', '<N q="2"><x>1</x></N>'],
  ])('when it is renamed into another element: %s', (before, after) => {
    const schema = { A: { N: { q: v.integer({ renamedFrom: 'A.p' }) } } };
    expect(saved(`<A p="1"><z/>${before}</A>`, { 'A.N.q': 2 }, schema)).toBe(`<A><z/>${after}</A>`);
  });
});

describe('the option element', () => {
  const hosts = (element: string) => ({ A: { L: v.list(v.string(), { element, default: ['d'] }) } });

  it.each([
    ['<A><x/></A>', '<A><x/><L><host>a</host></L></A>'],
    ['<A><x/><L/></A>', '<A><x/><L><host>a</host></L></A>'],
    ['<A><L><old>b</old></L></A>', '<A><L><old>a</old></L></A>'],
  ])('names the items in %s, unless they have a name', (before, after) => {
    expect(saved(before, { 'A.L': ['a'] }, hosts('host'))).toBe(after);
  });

  it('names the items of a template', () => {
    const path = file('new.xml');
    open({ schema: hosts('host'), profiles: [fileProfile(path, { create: true })] });
    expect(read(path)).toContain('<host>d</host>');
  });

  it('is refused in a template where XML cannot take it', () => {
    const { manager } = open({ schema: hosts('a b'), profiles: [fileProfile(file('new.xml'), { create: true })] });
    expect(manager.problems).toMatchObject([{ message: expect.stringContaining('element option of A.L, "a b"') }]);
  });

  it('is refused where XML cannot take it', () => {
    expect(() => saved('<A/>', { 'A.L': ['a'] }, hosts('a b'))).toThrow(/"a b", cannot be the name of an XML element/);
  });
});

it('does not take the place of the XML Schema for a variable', () => {
  const text = '<A xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="a.xsd"/>';
  expect([problems(text, list), problems(text, { A: v.record(v.integer()) })]).toEqual([[], []]);
});
