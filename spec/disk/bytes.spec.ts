import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { type FileOptions, fileProfile } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open } from '../support/files.js';

const declaring = (encoding: string, a: string, b: string) =>
  `<?xml version="1.0" encoding="${encoding}"?>\r\n<A><a>${a}</a>\n<b>${b}</b></A>`;

function edit(name: string, bytes: Uint8Array, value: string, options?: FileOptions) {
  const path = file(name, bytes);
  const { manager, config } = open({ profiles: [fileProfile(path, options)] });
  const [a, problems] = [config.get('A.a'), manager.problems];
  config.set('A.b', value);
  manager.saveSync();
  return {
    a,
    problems,
    bytes: readFileSync(path),
    b: open({ profiles: [fileProfile(path, options)] }).config.get('A.b'),
  };
}

describe('encodings', () => {
  it.each([
    ['utf-8', 'utf8', false, 'é😀'],
    ['utf-8', 'utf8', true, 'é😀'],
    ['utf-16', 'utf8', false, 'é😀'],
    ['utf-16', 'utf16le', true, 'é😀'],
    ['utf-16', 'utf16be', true, 'é😀'],
    ['utf-16', 'utf16le', false, 'é😀'],
    ['utf-32', 'utf32le', true, 'é😀'],
    ['ISO-8859-1', 'latin1', false, 'é'],
    ['windows-1252', 'windows-1252', false, '€é'],
    ['gb2312', 'gb2312', false, '设置'],
    ['Shift_JIS', 'shift_jis', false, '設定表'],
  ])('reads and keeps a file that says %s and is %s (mark: %s)', (declared, real, addBOM, text) => {
    const bytes = (b: string) => iconv.encode(declaring(declared, text, b), real, { addBOM });
    expect(edit('a.xml', bytes('1'), text)).toEqual({ a: text, b: text, problems: [], bytes: bytes(text) });
  });

  it('keeps the second spelling of a Shift_JIS character', () => {
    const bytes = (b: string) => Buffer.from(declaring('Shift_JIS', '\x87\x90', b), 'latin1');
    expect(edit('a.xml', bytes('1'), '2')).toMatchObject({ a: '≒', bytes: bytes('2') });
  });

  it('reads other bytes as windows-1252 with a warning, and gives them back', () => {
    const bytes = (b: string) => Buffer.from(`[A]\na=\x80\xe9\n; \x81\x9d\nb=${b}`, 'latin1');
    const problems = [
      { code: 'unknown-encoding', severity: 'warning', line: 2, message: expect.stringContaining('encoding option') },
    ];
    expect(edit('a.ini', bytes('1'), '2')).toMatchObject({ a: '€é', problems, bytes: bytes('2') });
    expect(edit('a.ini', Buffer.from('[A]\na=\xe9', 'latin1'), 'я', { encoding: 'windows-1251' })).toMatchObject({
      a: 'й',
      b: 'я',
      problems: [],
    });
  });

  it('escapes a character that the encoding lacks, or refuses it in INI', () => {
    const latin = (name: string, text: string) =>
      edit(name, Buffer.from(text), '€😀', { encoding: 'latin1' }).bytes.toString();
    expect(latin('a.xml', '<A><b/></A>')).toBe('<A><b>&#8364;&#128512;</b></A>');
    expect(latin('a.json', '{"A.b":""}')).toBe('{"A.b":"\\u20ac\\ud83d\\ude00"}');
    expect(() => latin('a.ini', '[A]\nb=')).toThrow(/iso-8859-1, lacks one of its characters/);
  });
});

describe('a codec', () => {
  const codec = { encode: gzipSync, decode: gunzipSync };

  it('transforms the bytes both ways', () => {
    const { a, bytes } = edit('a.gz', gzipSync('<A><a>1</a><b/></A>'), '2', { codec });
    expect([a, gunzipSync(bytes).toString()]).toEqual(['1', '<A><a>1</a><b>2</b></A>']);
  });

  it('leaves alone a file that it cannot decode, and writes nothing that it could not', () => {
    expect(() => edit('a.xml', Buffer.from('<A/>'), '2', { codec })).toThrow(
      expect.objectContaining({ code: 'malformed-profile' }),
    );
    expect(() => edit('a.xml', gzipSync('<A/>'), '2', { codec: { ...codec, encode: () => gzipSync('') } })).toThrow(
      /does not decode/,
    );
  });
});

describe('limits', () => {
  const codeOf = (path: string) => open({ profiles: [path] }).manager.problems.map(({ code }) => code);
  const laughs = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('');

  it.each([
    ['17 MiB', 'a.xml', `<A>${' '.repeat(17 * 2 ** 20)}</A>`],
    ['100,000 nested elements', 'a.xml', '<a>'.repeat(1e5) + '</a>'.repeat(1e5)],
    ['65 nested elements', 'a.xml', '<a>'.repeat(65) + '</a>'.repeat(65)],
    ['100,000 nested objects', 'a.json', '{"a":'.repeat(1e5)],
    ['100,000 brackets', 'a.ini', `a${'[b]'.repeat(1e5)}=1`],
    ['100,000 nested headers', 'a.ini', `${'[b]'.repeat(1e5)}\na=1`],
    ['100,000 dots in a key', 'a.json', `{"${'a.'.repeat(1e5)}":1}`],
    ['an entity that multiplies', 'a.xml', `<!DOCTYPE A [<!ENTITY e0 "x">${laughs}]><A>&e30;</A>`],
    ['an entity that holds itself', 'a.xml', '<!DOCTYPE A [<!ENTITY e "&e;&e;">]><A>&e;</A>'],
  ])('refuses %s', (_what, name, text) => expect(codeOf(file(name, text))).toEqual(['limit-exceeded']));

  it('takes 64 levels', () => expect(codeOf(file('a.xml', `${'<a>'.repeat(64)}x${'</a>'.repeat(64)}`))).toEqual([]));
});
