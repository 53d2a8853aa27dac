import type { Documented } from '../../model/change.js';
import { firstKey } from '../../model/names.js';
import { type NewEntry, newEntryOf, templateEntries } from '../planner/new-entry.js';
import type { EditContext, TextFormat } from '../format.js';
import { splicedFormat } from '../planner/spliced-format.js';
import { buildElement, type Form, isName, nestElements, type Style } from './build.js';
import { abilities, XmlEditor } from './edit.js';
import { COLLECTIONS } from './keyed.js';
import { usesNil, XSI } from './nil.js';
import { readXml } from './read.js';
import { FORBIDDEN } from './syntax.js';

function newDocument(name: string, context: EditContext, lines: readonly string[] = []): string {
  const root = context.root ?? firstKey(name);
  if (!isName(root, context)) throw new Error(`"${root}" cannot be the name of the root element`);
  const encoding = context.encoding.replace(/^utf-(8|16|32).*/, 'UTF-$1');
  const xsi = lines.some(usesNil) ? ` ${XSI.attribute}="${XSI.namespace}"` : '';
  return [`<?xml version="1.0" encoding="${encoding}"?>`, `<${root}${xsi}>`, ...lines, `</${root}>`, ''].join('\n');
}

/** A comment has no escapes, so a character that the file cannot hold is shown as a question mark. */
function asComment(note: string, { canEncode }: Style): string {
  const canHold = (character: string): boolean => !FORBIDDEN.test(character) && canEncode(character);
  return note.replace(/[^ -~]/gu, (character) => (canHold(character) ? character : '?')).replace(/-(?=-)/g, '- ');
}

/** The element as it stands in a comment, or `undefined` if XML cannot hold it. */
function exampleOf(newEntry: NewEntry, keyed: Form['keyed'], indent: string, style: Style): string | undefined {
  // A comment cannot hold "--", and a tag cannot escape it, so such a name becomes the key of an `add`.
  const canEncode = (text: string): boolean => !text.includes('--') && style.canEncode(text);
  try {
    return buildElement(newEntry, { keyed }, indent, { ...style, canEncode }).replaceAll('--', '-&#45;');
  } catch {
    return undefined;
  }
}

/** A variable whose default XML cannot hold is shown as one that has none. */
function withWritableDefault(variable: Documented, style: Style): Documented {
  const { value, shape, note } = variable;
  if (value === undefined || exampleOf(newEntryOf('item', value, shape), undefined, '', style)) return variable;
  return { ...variable, value: undefined, note: `${note}; it has a default that XML cannot hold` };
}

function commented(newEntries: readonly NewEntry[], keyed: Form['keyed'], indent: string, style: Style): string[] {
  return newEntries.flatMap((newEntry) => {
    const collection = COLLECTIONS.get(newEntry.key);
    if (newEntry.kind === 'group' && !keyed) {
      const inside = commented(newEntry.children, collection, `${indent}  `, style);
      return [`${indent}<${newEntry.key}>`, ...inside, `${indent}</${newEntry.key}>`];
    }
    const notes = [newEntry, ...newEntry.children].flatMap(({ note }) =>
      note === undefined ? [] : asComment(note, style),
    );
    const example =
      exampleOf(newEntry, keyed, `${indent}     `, style) ??
      asComment(`${newEntry.key} cannot be written in XML`, style);
    return [...notes, example].map((comment) => `${indent}<!-- ${comment} -->`);
  });
}

function template(variables: readonly Documented[], context: EditContext): string {
  const style = { unit: '  ', quote: '"', spaced: false, canEncode: context.canEncode };
  const first = variables[0]?.name ?? '';
  const rootLength = context.root?.length ?? first.indexOf('.');
  if (first === '' && context.root === undefined) return '';
  const shown = variables.map((variable) => withWritableDefault(variable, style));
  const newEntries = templateEntries(shown, '').map((newEntry) => ({
    ...newEntry,
    key: newEntry.key.slice(rootLength + 1),
  }));
  const keyed = COLLECTIONS.get(first.slice(0, rootLength));
  return newDocument(first, context, commented(nestElements(newEntries, keyed, style), keyed, '  ', style));
}

const format = splicedFormat({
  id: 'xml',
  abilities,
  hasRoot: true,
  detectsTruncation: true,
  read: readXml,
  seed: (text, name, context) => (text.trim() === '' ? newDocument(name, context) : undefined),
  splices: (text, document, plan, context) => new XmlEditor(text, document, plan, context).splices(),
  template,
});

/**
 * XML: elements, attributes, both forms of list, and the `add` collections of .NET.
 * @example fileProfile('app.settings', { format: xml() })
 */
export function xml(): TextFormat {
  return format;
}
