import { MAX_ENTRIES, MAX_WARNINGS, tooMany } from '../../model/limits.js';
import { type Problem, warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import {
  INDENT,
  LINE_END,
  Lines,
  matchAt,
  requireText,
  REST_OF_LINE,
  restOfLine,
  type RowOffsets,
  skip,
  SPACES,
} from '../lines.js';
import type { Node } from '../planner/plan.js';
import { readValue } from './value.js';

/** One assignment, by its offsets. It may span lines. */
export interface Row extends RowOffsets {
  readonly quote: string;
  readonly isExported: boolean;
}

/** The file, or an assignment in it, which has a row. */
export interface EnvNode extends Node<EnvNode> {
  readonly row?: Row;
  readonly children?: EnvNode[];
  /** Of the file: it has a `[group]`, a `Key[]` or a key in quotes. */
  hasIniSyntax?: boolean;
}

const EXPORT = /export[ \t]+(?=[^\s=])/y;
const KEY = /[\w.-]+(?=:[ \t])|[^=\r\n]+(?==)/y;
const INI_LINE = /^\[[^=]*\]\s*(?:[;#]|$)|^[^\s=[][^=[]*\[[^\]]*\]\s*(?:[=[;]|$)|^(["']).*\1\s*=/;

/** Whether dotenv and Node both take this name. */
export function isPlainKey(key: string): boolean {
  return /^[\w.-]+$/.test(key) && key !== '__proto__';
}

function doubtOfKey(key: string, separator: string): string | undefined {
  if (separator === ':') return 'Node does not read a line with ":" in place of "="';
  return isPlainKey(key) ? undefined : 'dotenv ignores this line, as a name has only letters, digits, "_", "." and "-"';
}

export function readDotenv(text: string, { report }: ParseContext): EnvNode {
  requireText(text);
  const file: EnvNode = { key: '', parent: undefined, children: [] };
  const lines = new Lines(text);
  const warnings: Problem[] = [];
  let entries = 0;

  /** Gives the offset of the line after the entry. */
  const readEntry = (start: number): number => {
    const first = skip(INDENT, text, start);
    const content = restOfLine(text, first);
    const nextLine = skip(LINE_END, text, first + content.length);
    if (/^(?:[#;]|$)/.test(content)) return nextLine;
    if (INI_LINE.test(content)) file.hasIniSyntax = true;
    const keyStart = skip(EXPORT, text, first);
    const { line, column } = lines.seek(keyStart);
    if (++entries > MAX_ENTRIES) throw tooMany('entries', lines);
    const spelled = matchAt(KEY, text, keyStart)?.[0];
    if (spelled === undefined) {
      const reason = 'this line is not a NAME=value or a comment, and is ignored';
      if (warnings.length < MAX_WARNINGS) warnings.push(warning('malformed-profile', reason, { line, column }));
      return nextLine;
    }
    const key = spelled.trimEnd();
    const separator = keyStart + spelled.length;
    const valueStart = skip(SPACES, text, separator + 1);
    const { text: value, end: valueEnd, quote, doubt } = readValue(text, valueStart);
    const end = skip(REST_OF_LINE, text, valueEnd);
    const next = skip(LINE_END, text, end);
    const keyEnd = keyStart + key.length;
    const row = { start, keyStart, keyEnd, valueStart, valueEnd, end, next, quote, isExported: keyStart > first };
    file.children?.push({ key, text: value, textOnly: true, line, column, parent: file, row });
    const reason = doubtOfKey(key, text.charAt(separator)) ?? doubt;
    if (reason !== undefined && warnings.length < MAX_WARNINGS)
      warnings.push(warning('ambiguous-entry', reason, { line, column }));
    return next;
  };

  for (let start = 0; start < text.length;) start = readEntry(start);
  for (const found of warnings) report(found);
  return file;
}
