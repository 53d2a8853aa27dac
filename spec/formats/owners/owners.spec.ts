import { fileProfile, ini, v } from 'varistore';
import { expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read } from '../../support/files.js';

const strings = v.list(v.string());

it.each([
  ['.gitconfig', '[Core]\nA = 1\n[core]\na = "x;" y\\\n z # c\nbare', { 'core.a': 'x; y z', 'core.bare': 'true' }],
  ['tox.ini', '[a]\nb: "x" ; y\nc =\n  d>=1\n# c\n  e\n', { 'a.b': '"x" ; y', 'a.c': '\nd>=1\ne' }],
  ['a.service.d/b.conf', '[Service]\nA=x ; y\\\n# c\n z\n', { 'Service.A': 'x ; y  z' }],
  ['a.service', '[Service]\nA=%i %%20 5%\n', { 'Service.A': '%i %%20 5%' }],
  ['a.network', '[Network]\nDNS=fe80::1%eth0\n', { 'Network.DNS': 'fe80::1%eth0' }],
  ['a.plist', '<plist><string> a<!-- b -->\r\n</string></plist>', { 'plist.string': ' a\n' }],
  ['a.desktop', '[Desktop Entry]\nName[fr]=\\sa;b\n', { 'Desktop Entry.Name[fr]': ' a;b' }],
  ['a.properties', '! c\na\\ b c\\\n  d\ne:\\u00fc\n', { 'a b': 'cd', e: 'ü' }],
  ['my.cnf', '!includedir /x\n[a]\nb = 1#c\nc = "x#\\n"\n', { 'a.b': '1', 'a.c': 'x#\n' }],
  ['php.ini', 'a = On;c\nb = "C:\\php\\"\nc = "\\""\n', { a: 'On', b: 'C:\\php\\', c: '"' }],
  ['.npmrc', '//a.org/:token=x\\#y#c\n', { '//a.org/:token': 'x#y' }],
])('reads %s as its owner does', (name, text, expected) => {
  expect(editing(name).values(text)).toEqual(expected);
  expect(editing(name).problems(text)).toEqual([]);
});

it.each([
  ['.gitconfig', '[a]\nb = C:\\x\n'],
  ['setup.cfg', '[a]\nb = %(c)s\n'],
  ['.aws/config', '[default]\ns3 =\n  a = b\n'],
  ['php.ini', '[PHP]\na = E_ALL & ~E_NOTICE\n'],
  ['a.properties', 'a=1\n[b]\n'],
  ['a.service.d/b.conf', '[Service]\nA=/a%%%20b\n'],
  ['a.plist', '<plist>\n<true/></plist>'],
])('warns of line 2 of %s', (name, text) => {
  expect(editing(name).problems(text)).toMatchObject([{ severity: 'warning', line: 2 }]);
});

it.each([
  ['.gitconfig', '', { 'remote.a.b.url': 'x' }, '[remote "a.b"]\n\turl = x\n'],
  ['.gitconfig', '[Core]\r\n  bare', { 'core.bare': 'false', 'core.b': '#' }, '[Core]\r\n  bare = false\r\n  b = "#"'],
  ['tox.ini', '[a]\r\nb:\r\n\tx\r\n', { 'a.b': '\ny\nz', 'a.c': '1' }, '[a]\r\nb:\r\n\ty\r\n\tz\r\nc:1\r\n'],
  ['tox.ini', '[a]\nb =\n  x\nc = 1\n', { 'a.b': undefined }, '[a]\nc = 1\n'],
  ['a.service', '[X-App]\nUrl=/\n', { 'X-App.Url': '/a%20b' }, '[X-App]\nUrl=/a%20b\n'],
  ['a.service', '[Service]\n', { 'Service.X-Url': '/a%20b' }, '[Service]\nX-Url=/a%20b\n'],
  ['a.service', '[Service]\n', { 'Service.SetCredential': 'a:%20' }, '[Service]\nSetCredential=a:%20\n'],
  ['a.service', '[Service]\nA=/a%20b\n', { 'Service.A': '/c%20d' }, '[Service]\nA=/c%20d\n'],
  ['a.properties', '', { 'a.b': 'é', 'c d': ' ' }, 'a.b=\\u00e9\nc\\ d=\\ \n'],
  ['.npmrc', '', { 'a.b': 'x;y' }, 'a.b="x;y"\n'],
  ['php.ini', '[Date]\n', { 'date.timezone': 'UTC' }, 'date.timezone = UTC\n\n[Date]\n'],
  ['.editorconfig', '[*]\na = 1\n', { '*.md.a': '2', root: 'true' }, 'root = true\n\n[*]\na = 1\n\n[*.md]\na = 2\n'],
])('writes %s from %j', (name, before, changes, after) => expect(editing(name).saved(before, changes)).toBe(after));

it('writes lists and records in the forms that the owner has', () => {
  const schema = { remote: v.record(v.object({ url: v.string(), fetch: strings })) };
  const remote = { a: { url: 'x', fetch: ['1', '2'] }, 'b.c': { url: 'y', fetch: ['3'] } };
  const text = '[remote "a"]\n\turl = x\n\tfetch = 1\n\tfetch = 2\n\n[remote "b.c"]\n\turl = y\n\tfetch = 3\n';
  expect(editing('.gitconfig').saved('', { remote }, schema)).toBe(text);
  expect(editing('.gitconfig').saved('[remote "a"]\n\turl = x\n\tfetch = 1\n', { remote }, schema)).toBe(text);
  expect(editing('.npmrc').saved('ca=a\n', { ca: ['a', 'b'] }, { ca: strings })).toBe('ca[]=a\nca[]=b\n');
  expect(editing('.npmrc').saved('ca[]=a\n', { ca: ['a', 'b'] }, { ca: strings })).toBe('ca[]=a\nca[]=b\n');
  const record = { r: v.record(v.integer()) };
  expect(editing('a.properties').saved('', { r: { a: 1, 'b.c': 2 } }, record)).toBe('r.a=1\nr.b.c=2\n');
  expect(() => editing('a.properties').saved('', { l: ['a', 'b'] }, { l: strings })).toThrow(/separator/);
});

it.each([
  ['.gitconfig', '', { 'a.b_c': '1' }, /git cannot have a key of this name/],
  ['.gitconfig', '', { a: '1' }, /outside a group/],
  ['a.service', '', { 'Service.A': 'x\\' }, /no way to write this text/],
  ['a.service', '', { 'Service.A': '/a%20b' }, /no such specifier/],
  ['a.service', '', { 'Service.SetCredential': 'a%20b:x' }, /no such specifier/],
  ['a.service', '[Service]\nA=%20\nB=1\n', { 'Service.A': '1', 'Service.B': '%20' }, /no such specifier in B/],
  ['my.cnf', '[a]\nb-c = 1\n', { 'a.b_c': '2' }, /"b-c"/],
  ['a.plist', '', { a: '1' }, /property list/],
  ['a.hcl', '', { a: '1' }, /does not speak/],
  ['a.py', 'a = 1\n', { a: 'x' }, /does not speak/],
])('refuses a change to %s', (name, text, changes, reason) => {
  expect(() => editing(name).saved(text, changes)).toThrow(reason);
});

it.each(['.gitconfig', '.npmrc', 'a.plist', 'a.properties', 'a.js'])('keeps JSON under the name %s', (name) => {
  expect(editing(name).saved('// note\n{"a": "1"}', { a: '2' })).toBe('// note\n{"a": "2"}');
});

it('leaves the owner out of it where a format is given', () => {
  expect(editing('a.properties', { format: ini() }).saved('', { 'a.b': '\\' })).toBe('[a]\nb = \\\n');
});

it.each([
  ['.gitconfig', /^\[a\]\n# .*\n# b = 1\n$/],
  ['a.properties', /^# .*\n# a\.b=1\n$/],
])('makes a template of %s in its comments', (name, template) => {
  const path = file(name);
  open({ schema: { a: { b: v.integer({ default: 1 }) } }, profiles: [fileProfile(path, { create: true })] });
  expect(read(path)).toMatch(template);
});
