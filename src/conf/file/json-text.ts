// A store's own format: JSON, indented with tabs, which people may have given comments and another layout.
import { isDeepStrictEqual } from 'node:util';
import { ConfigError, type Data, type Entry, json, type Shape } from '../../index.js';
import { assign, type Items } from '../values.js';

const BYTE_ORDER_MARK = '\uFEFF';

function dataOf({ children, form, literal, text }: Entry): Data {
  if (!children) return literal === undefined ? (text ?? '') : literal;
  if (form === 'list') return children.map(dataOf);
  const members: Items = {};
  for (const child of children) if (!child.cancelled) assign(members, child.key, dataOf(child));
  return members as Data;
}

const read: Shape['read'] = (entries) => {
  const last = entries.at(-1);
  return last && dataOf(last);
};
const ANY_VALUE: Shape = { kind: 'any', mixed: true, part: () => ANY_VALUE, read };
const WHOLE_FILE: Shape = { kind: 'record', item: ANY_VALUE, read };

export function entriesIn(text: string): readonly Entry[] {
  return json().parse(text, { report: () => undefined }) as readonly Entry[];
}

export function withoutMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

/** The text of a new file. */
export function stringify(value: unknown): string {
  return JSON.stringify(value, undefined, '\t');
}

/** Throws a SyntaxError that says where `file` is malformed. It quotes nothing, as the text may hold secrets. */
export function parseJson(
  given: string,
  file: string,
  { takesComments }: { readonly takesComments: boolean },
): unknown {
  const text = withoutMark(given);
  try {
    return JSON.parse(text);
  } catch {
    // The slower parser takes more, and finds the place of a fault.
  }
  let reason = 'it is empty';
  try {
    const entries = entriesIn(text);
    if (takesComments && text.trim() !== '') return dataOf({ key: '', children: entries });
    if (text.trim() !== '') reason = 'it has comments or trailing commas, which `serialize` would not keep';
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    const { line, column } = thrown.problems[0] ?? {};
    reason = thrown.message.replace('this is not valid JSON: ', '');
    if (line !== undefined) reason = `line ${line}, column ${column ?? 1}: ${reason}`;
  }
  throw new SyntaxError(`${file} is not valid JSON: ${reason}`);
}

/** Makes a text say what `plain`, the JSON of the new values, says. Only the values that differ are touched. */
export function editJson(given: string, plain: string): string {
  const text = withoutMark(given);
  const value = JSON.parse(plain) as Data;
  const context = { entries: entriesIn(text), encoding: 'utf-8', canEncode: () => true };
  const edited = json().edit(text, [{ name: '', value, hints: { shape: WHOLE_FILE } }], context);
  // Through JSON again, as a -0 or a 1e999 that was left alone is 0 or null in `plain`.
  const result: unknown = JSON.parse(JSON.stringify(dataOf({ key: '', children: entriesIn(edited) })));
  if (!isDeepStrictEqual(result, value))
    throw new Error('the file was not changed, as it would not read back as it was set');
  return text === given ? edited : BYTE_ORDER_MARK + edited;
}
