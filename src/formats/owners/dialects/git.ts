import { LINE_END, skip } from '../../lines.js';
import { escaped, type Escapes, lowerCase, type Owner, type Reading } from '../owner.js';

const ESCAPES: Escapes = { n: '\n', t: '\t', b: '\b', '"': '"', '\\': '\\' };

function readHeader(line: string): Reading | undefined {
  const [all, name = '', inside] = /^\[([a-z\d.-]+)(?:[ \t]+"([^"\\]*(?:\\.[^"\\]*)*)")?\]/is.exec(line) ?? [];
  if (!all) return undefined;
  // In the old form, `[branch.Main]`, git reads the subsection in lower case.
  const section = name.replace(/\..*/, lowerCase);
  const text = inside === undefined ? section : `${section}.${inside.replace(/\\(.)/gs, '$1')}`;
  const hasKey = /^\s*[^\s;#]/.test(line.slice(all.length));
  return { text, end: all.length, doubt: hasKey ? 'a key on the line of its header is not read' : undefined };
}

function writeHeader(name: string): string {
  const dot = name.indexOf('.');
  return dot < 0 ? `[${name}]` : `[${name.slice(0, dot)} "${name.slice(dot + 1).replace(/["\\]/g, '\\$&')}"]`;
}

function readValue(source: string, start: number): Reading {
  let [text, spaces, end, isQuoted] = ['', '', start, false];
  let doubt: string | undefined;
  for (let at = start; at < source.length;) {
    const character = source.charAt(at++);
    if ('\r\n'.includes(character) || (!isQuoted && ';#'.includes(character))) break;
    if (!isQuoted && ' \t'.includes(character)) {
      if (text !== '') spaces += character;
      continue;
    }
    if (spaces.includes('\t')) doubt = 'older versions of git read a tab outside quotes as a space';
    text += spaces;
    spaces = '';
    if (character === '"') isQuoted = !isQuoted;
    else if (character !== '\\') text += character;
    else if (skip(LINE_END, source, at) > at) at = skip(LINE_END, source, at);
    else if (at < source.length) {
      const letter = source.charAt(at++);
      if (!ESCAPES[letter]) doubt = 'git refuses this backslash; write it twice';
      text += ESCAPES[letter] ?? `\\${letter}`;
    }
    end = at;
  }
  return { text, end, doubt: isQuoted ? 'git refuses a quote that is not closed' : doubt };
}

export const git: Owner = {
  name: 'git',
  comments: '#;',
  equals: ' = ',
  indent: '\t',
  readHeader,
  writeHeader,
  group: /^.*(?=\.)/s,
  needsGroup: true,
  key: /[a-z][a-z\d-]*/iy,
  separator: /[ \t]*=[ \t]*/y,
  foldKey: lowerCase,
  foldGroup: (name) => name.replace(/^[^.]*/, lowerCase),
  readValue,
  spellings(text, { written }) {
    const plain = escaped(text, /[\n\t\b"\\]/g, ESCAPES);
    return written.startsWith('"') ? [`"${plain}"`] : [plain, `"${plain}"`];
  },
  bare: 'true',
  repeatable: /^/,
};
