// Python's configparser, and the programs that add rules of their own to it.
import { LINE_END, restOfLine, skip } from '../../lines.js';
import { lowerCase, type Owner, type Reading, widestHeader } from '../owner.js';

/** What Python strips, which is not quite what JavaScript trims. */
function isSpace(character: string): boolean {
  return '\x1c\x1d\x1e\x1f'.includes(character) || /\p{White_Space}/u.test(character);
}

function stripped(line: string): { text: string; start: number; end: number } {
  let [start, end] = [0, line.length];
  while (start < end && isSpace(line.charAt(start))) start++;
  while (start < end && isSpace(line.charAt(end - 1))) end--;
  return { text: line.slice(start, end), start, end: start === end ? 0 : end };
}

/** The lines that are indented deeper than the key go on with its value, also past blank lines and comments. */
function readValue(source: string, start: number, indent: string): Reading {
  let line = restOfLine(source, start);
  let { text, end } = stripped(line);
  end += start;
  let breaks = '\n';
  for (let at = start + line.length; at < source.length; at += line.length) {
    at = skip(LINE_END, source, at);
    line = restOfLine(source, at);
    const part = stripped(line);
    if (part.text === '') breaks += '\n';
    if (/^(?:[;#]|$)/.test(part.text)) continue;
    if (part.start <= indent.length) break;
    text += breaks + part.text;
    breaks = '\n';
    end = at + part.end;
  }
  return { text, end };
}

/** `doubtful` matches the values to which the program gives a meaning of its own. */
export function python(name = "Python's configparser", doubtful?: RegExp, doubt?: string): Owner {
  return {
    name,
    comments: '#;',
    equals: ' = ',
    readHeader: widestHeader,
    group: /^.*(?=\.)/s,
    needsGroup: true,
    key: /[^=:\r\n\x85]+/y,
    separator: /[^\S\r\n]*[=:][ \t]*/y,
    foldKey: lowerCase,
    readValue(source, start, indent) {
      const value = readValue(source, start, indent);
      return doubtful?.test(value.text) ? { ...value, doubt } : value;
    },
    spellings(text, { written, indent }) {
      const below = /\n([ \t]+)[^\s;#]/.exec(written)?.[1] ?? `${indent}    `;
      return [text.replace(/\n(?!\n)/g, `\n${below}`)];
    },
    isStrict: true,
  };
}

export function interpolatingPython(): Owner {
  return python('Python with interpolation', /%/, 'some of the programs that read this file give "%" a meaning');
}

export function pylint(): Owner {
  return python('Pylint', /%|\s[;#]/, 'Pylint gives "%" a meaning, and takes ";" or "#" after a space for a comment');
}

export function aws(): Owner {
  return {
    ...python('AWS', /\n/, 'AWS reads the indented lines as settings of their own; here they are one text'),
    group: /^services [^.]*|^.*?(?=\.(?:s3(?:api)?\.|[^.]*$))/s,
    key: /[^=:.\r\n\x85]+/y,
  };
}
