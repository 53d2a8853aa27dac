import { fromJson } from '../../../model/data.js';
import { restOfLine, skip } from '../../lines.js';
import { type Owner, plainHeader, type Reading } from '../owner.js';

const UP_TO_COMMENT = /[^\\;#]*(?:\\.?[^\\;#]*)*/sy;

function readValue(source: string, start: number): Reading {
  const line = restOfLine(source, start).trimEnd();
  if (/^(?:"|'|".*"|'.*')$/s.test(line)) {
    const inside = line.startsWith("'") ? line.slice(1, -1) : line;
    const data = fromJson(inside);
    const isOther = data !== undefined && typeof data !== 'string';
    const doubt = isOther ? 'npm reads what stands in these quotes as JSON' : undefined;
    return { text: typeof data === 'string' ? data : inside, end: start + line.length, doubt };
  }
  const written = line.slice(0, skip(UP_TO_COMMENT, line, 0)).trimEnd();
  // With a comment after them, quotes would become part of the value.
  const doubt = /^["'].*["']$/s.test(written) ? 'npm takes quotes before a comment as part of the value' : undefined;
  return { text: written.replace(/\\([\\;#])/g, '$1').trim(), end: start + written.length, doubt };
}

export const npm: Owner = {
  name: 'npm',
  comments: ';#',
  equals: '=',
  readHeader: plainHeader,
  key: /[^=;#"'\\\r\n]+/y,
  separator: /[ \t]*=[^\S\r\n]*/y,
  readValue,
  spellings(text, { written }) {
    const quoted = JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
    return written.startsWith('"') || /^null$|[\u2028\u2029]/.test(text) ? [quoted] : [text, quoted];
  },
  bare: 'true',
  hasBrackets: true,
};
