import { v } from 'varistore';
import { expect, it } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open } from '../../support/files.js';

const { problems, saved } = editing('settings.json');

it.each([
  ['{ port: 80 }', /a key needs double quotes/],
  ['{ "a": 1,\n my-port : 80 }', /a key needs double quotes/],
  ['{ "a": \'x\' }', /only double quotes/],
  ['{\n # note\n "a": 1 }', /a comment starts with "\/\/"/],
  ['{ "a": "C:\\Users" }', /Windows path/],
  ['{ "a": "C:\\users" }', /Windows path/],
  ['{ "a": "C:\\temp\\"\n}', /Windows path/],
])('names the slip in %j', (text, cause) => expect(problems(text)[0]?.message).toMatch(cause));

it.each([
  ['a.json', Buffer.from('{"a":"\x95\\\x83T"}', 'latin1')],
  ['a.xml', Buffer.from('<a><\x95\\/></a>', 'latin1')],
  ['a.ini', Buffer.from('日本=1\nb=2\n', 'utf16le')],
])('blames the encoding of %s', (name, bytes) => {
  expect(open({ profiles: [file(name, bytes)] }).reported[0]?.message).toMatch(/probably in another encoding/);
});

it("keeps a language's settings in an object of dotted keys, as VS Code needs", () => {
  const schema = { '[go]': { 'editor.tabSize': v.integer() } };
  for (const text of ['{"editor.tabSize": 2}', '{}', '{"[go]": {}}'])
    expect(JSON.parse(saved(text, { '[go].editor.tabSize': 8 }, schema))['[go]']).toEqual({ 'editor.tabSize': 8 });
});
