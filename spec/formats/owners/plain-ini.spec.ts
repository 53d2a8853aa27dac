import { v } from 'varistore';
import { expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';

it.each([
  ['setup.cfg', '[a]\nb = " x ; y "\n', { 'a.b': ' x ; y ' }],
  ['a.desktop', '[a]\nb = "x ; y"\n', { 'a.b': 'x ; y' }],
  ['my.ini', '[a]\nb = C:\\temp\\new\n', { 'a.b': 'C:\\temp\\new' }],
  ['tox.ini', '[a]\nb[] = x\n', { 'a.b.0': 'x' }],
  ['.npmrc', 'a=1\nb[]\n', { a: '1' }],
  ['.npmrc', 'a=1\na[]=2\n', { a: '1', 'a.0': '2' }],
  ['.gitconfig', '[a]\nb[c] = x\n', { 'a.b.c': 'x' }],
  ['tox.ini', '[a]\nb[c] = x\n', { 'a.b.c': 'x' }],
  ['my.service', '[A]\nport = 1\n', { 'A.port': '1' }],
  ['my.service', '\n[a.b]\nPort = 1\n', { 'a.b.Port': '1' }],
  ['a.properties', '\n[a.b]\nc = 1\n', { 'a.b.c': '1' }],
])('reads plain INI in %s with a warning: %j', (name, text, expected) => {
  expect(editing(name).values(text)).toEqual(expected);
  expect(editing(name).problems(text)).toMatchObject([{ severity: 'warning', line: 2 }]);
});

it.each([
  ['a.service', '[Service]\nEnvironment="A=b c"\n', { 'Service.Environment': '"A=b c"' }],
  ['my.ini', '[a]\nb = C:\\\\temp\n', { 'a.b': 'C:\\temp' }],
  ['a.plist', '[a]\nb = 1\n', { 'a.b': '1' }],
])('has no doubt of %s: %j', (name, text, expected) => {
  expect(editing(name).values(text)).toEqual(expected);
  expect(editing(name).problems(text)).toEqual([]);
});

it.each([
  ['.gitconfig', '[a]\n\tport: 80\n', { 'a.port': '81' }, '[a]\n\tport = 81\n'],
  ['my.cnf', '[a]\nport:80\n', { 'a.port': '81' }, '[a]\nport = 81\n'],
  ['my.service', '[app]\nport=1\n', { 'app.port': '2' }, '[app]\nport=2\n'],
  ['a.properties', '[a]\nb=1\n', { 'a.b': '2' }, '[a]\nb=2\n'],
  ['php.ini', '[opcache]\n', { 'opcache.enable': '1' }, 'opcache.enable = 1\n\n[opcache]\n'],
  ['php.ini', 'a = 1\n', { a: 'STDIN' }, 'a = "STDIN"\n'],
  ['.gitconfig-work', '[a]\n\tb = 1\n', { 'a.b': 'x;y' }, '[a]\n\tb = "x;y"\n'],
  ['app.yml.old', 'a:\n  - B=1\n', { c: 'x' }, 'a:\n  - B=1\nc: x\n'],
  ['Pipfile', '[a]\nb = "x"\n', { 'a.c': 'y' }, '[a]\nb = "x"\nc = "y"\n'],
  ['site.ini.php', ';<?php exit; ?>\nb = 1\n', { b: '2' }, ';<?php exit; ?>\nb = 2\n'],
  ['a.ini', 'a = 1\n  // note\n', { a: '2' }, 'a = 2\n  // note\n'],
])('writes %s from %j', (name, before, changes, after) => expect(editing(name).saved(before, changes)).toBe(after));

it('changes an item of a list in brackets', () => {
  const schema = { a: { b: v.list(v.string()) } };
  const saved = editing('setup.cfg').saved('[a]\nb[] = x\nb[] = y\n', { 'a.b': ['x', 'z'] }, schema);
  expect(saved).toBe('[a]\nb[] = x\nb[] = z\n');
});

it.each([
  ['a.properties', '[db]\nurl=x\n', { url: 'y' }, /takes the two as one/],
  ['a.ini', 'a = 1\n  port:80\n', { a: '2' }, /indented line 2/],
  ['a.ini', 'a = 1\n  other key: 80\n', { a: '2' }, /indented line 2/],
  ['a.ini', 'b = 1\nurl:http://x?a=b\n', { url: 'y' }, /line 2 gives it a value/],
])('refuses a change to %s that would lose a line or lose to one: %j', (name, text, changes, reason) => {
  expect(() => editing(name).saved(text, changes)).toThrow(reason);
});

it('names a binary property list', () => {
  expect(editing('a.plist').problems('bplist00\u0001')).toMatchObject([{ message: expect.stringMatching(/binary/) }]);
});

it('reads all lines of a list in brackets with no schema, and adds to it', () => {
  expect(editing('.npmrc').values('ca[]=a\nca[]=b\n')).toEqual({ 'ca.0': 'a', 'ca.1': 'b' });
  expect(editing('.npmrc').saved('ca[]=a\n', { 'ca.1': 'b' })).toBe('ca[]=a\nca[]=b\n');
});
