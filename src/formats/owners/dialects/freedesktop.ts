// Files in which quotes and comment marks are part of a value: systemd's units, desktop entries and EditorConfig.
import { LINE_END, restOfLine, skip, skipBack } from '../../lines.js';
import { escaped, type Escapes, lowerCase, type Owner, type Reading } from '../owner.js';
import { unescaped, widestHeader } from '../owner.js';

const DESKTOP_ESCAPES: Escapes = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };

/** A header that has its line to itself. */
function loneHeader(line: string, pattern: RegExp): Reading | undefined {
  return pattern.test(line.trimEnd()) ? widestHeader(line) : undefined;
}

function goesOn(line: string): boolean {
  return (line.length - skipBack('\\', line, line.length)) % 2 === 1;
}

/** A backslash at the end of a line is a space, and the value goes on at the next line that is no comment. */
function readUnitValue(source: string, start: number): Reading {
  let [text, at, line] = ['', start, restOfLine(source, start)];
  while (goesOn(line) && at + line.length < source.length) {
    text += `${line.slice(0, -1)} `;
    do {
      at = skip(LINE_END, source, at + line.length);
      line = restOfLine(source, at);
    } while (/^[ \t]*[;#]/.test(line));
  }
  const last = line.slice(0, skipBack(' \t', line, line.length));
  text += last;
  return { text: text.slice(0, skipBack(' \t', text, text.length)).replace(/^[ \t]+/, ''), end: at + last.length };
}

export const systemd: Owner = {
  name: 'systemd',
  comments: '#;',
  equals: '=',
  readHeader: (line) => loneHeader(line, /^\[[A-Z][\w -]*\]$/),
  group: /^[^.]*(?=\.)/,
  needsGroup: true,
  key: /[A-Z][\w.-]*/y,
  separator: /[ \t]*=[ \t]*/y,
  readValue: readUnitValue,
  spellings: (text) => [text],
  repeatable: /^/,
  emptyCancels: true,
};

/** systemd fills in `%` and a letter or digit, and refuses a unit in which that is no specifier. */
const NO_SPECIFIER = /%[\dekxzFKOQXZ]/;

export function systemdUnit(): Owner {
  return {
    ...systemd,
    doubtOf(group, key, text) {
      if (group.startsWith('X-') || key.startsWith('X-')) return undefined;
      // Of a credential only the name is filled in.
      const filledIn = key.startsWith('SetCredential') ? text.replace(/:.*/s, '') : text;
      if (!NO_SPECIFIER.test(filledIn.replaceAll('%%', ''))) return undefined;
      // A save tells doubts apart by their words, so without the key a mended line would excuse a new one.
      return `systemd knows no such specifier in ${key}; write a "%" twice`;
    },
  };
}

export const desktop: Owner = {
  name: 'a desktop entry',
  comments: '#',
  equals: '=',
  readHeader: (line) => loneHeader(line, /^\[[^[\]\p{Cc}]+\]$/u),
  group: /^[^.]*(?=\.)/,
  needsGroup: true,
  key: /[\w./+-]+(?:\[[\w.@-]+\])?/y,
  separator: /[ \t]*=[ \t]*/y,
  readValue(source, start) {
    const line = restOfLine(source, start);
    const isKnown = !line.replace(/\\[sntr\\]/g, '').includes('\\') && !/^[\v\f]/.test(line);
    const doubt = isKnown ? undefined : 'a desktop entry has no such escape in a text; write a backslash twice';
    return { text: unescaped(line, DESKTOP_ESCAPES), end: start + line.length, doubt };
  },
  spellings: (text) => [escaped(text, /^ | $|[\n\t\r\\]/g, DESKTOP_ESCAPES)],
  keepsBrackets: true,
  isStrict: true,
};

export const editorConfig: Owner = {
  name: 'EditorConfig',
  comments: '#;',
  equals: ' = ',
  readHeader: widestHeader,
  group: /^.*?(?=\.(?:dotnet_\w+\.|[^.]*$))/s,
  key: /[^=:\r\n]+/y,
  separator: /[ \t]*[=:][ \t]*/y,
  foldKey: lowerCase,
  readValue(source, start) {
    const line = restOfLine(source, start).trimEnd();
    const doubt = /(?:^|\s)[;#]/.test(line) ? 'some editors take this ";" or "#" for a comment' : undefined;
    return { text: line.trimStart(), end: start + line.length, doubt };
  },
  spellings: (text) => [text],
};
