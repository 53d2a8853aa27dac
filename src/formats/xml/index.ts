import type { Documented } from '../../model/change.js';
import { firstKey } from '../../model/names.js';
import type { Shape } from '../../model/tree/shape.js';
import { failure } from '../../model/problem.js';
import { type NewEntry, newEntryOf, templateEntries } from '../planner/new-entry.js';
import type { EditContext, TextFormat } from '../format.js';
import { splicedFormat } from '../planner/spliced-format.js';
import { buildElement, type Form, isName, nestElements, type Style } from './editing/build.js';
import { abilities, XmlEditor } from './editing/edit.js';
import { COLLECTIONS } from './keyed.js';
import { usesNil, XSI } from './editing/nil.js';
import { firstPatterns } from './editing/pattern.js';
import { readXml, type XmlDialect } from './read.js';
import { reviseXml } from './revise.js';
import { FORBIDDEN, NAME } from './syntax.js';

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
function exampleOf(newEntry: NewEntry, form: Form, indent: string, style: Style): string | undefined {
  // A comment cannot hold "--", and a tag cannot escape it, so such a name becomes the key of an `add`.
  const canEncode = (text: string): boolean => !text.includes('--') && style.canEncode(text);
  try {
    return buildElement(newEntry, form, indent, { ...style, canEncode }).replaceAll('--', '-&#45;');
  } catch {
    return undefined;
  }
}

/** A variable whose default XML cannot hold is shown as one that has none. */
function withWritableDefault(variable: Documented, style: Style): Documented {
  const { value, shape, note } = variable;
  if (value === undefined || exampleOf(newEntryOf('item', value, shape), {}, '', style)) return variable;
  return { ...variable, value: undefined, note: `${note}; it has a default that XML cannot hold` };
}

function commented(newEntries: readonly NewEntry[], form: Form, indent: string, style: Style): string[] {
  return newEntries.flatMap((newEntry) => {
    const collection = COLLECTIONS.get(newEntry.key);
    if (newEntry.kind === 'group' && !form.keyed) {
      const inside = commented(newEntry.children, { keyed: collection }, `${indent}  `, style);
      return [`${indent}<${newEntry.key}>`, ...inside, `${indent}</${newEntry.key}>`];
    }
    const notes = [newEntry, ...newEntry.children].flatMap(({ note }) =>
      note === undefined ? [] : asComment(note, style),
    );
    const example =
      exampleOf(newEntry, form, `${indent}     `, style) ??
      asComment(`${newEntry.key} cannot be written in XML`, style);
    return [...notes, example].map((comment) => `${indent}<!-- ${comment} -->`);
  });
}

/** An example that cannot be written is left out of a template, which would hide a bad `element`. */
function requireItemNames(name: string, shape: Shape | undefined, style: Style): void {
  if (!shape) return;
  if (shape.element !== undefined && !isName(shape.element, style))
    throw new Error(`the element option of ${name}, "${shape.element}", cannot be the name of an XML element`);
  for (const part of [shape.item, ...(shape.fields?.values() ?? [])]) requireItemNames(name, part, style);
}

function template(variables: readonly Documented[], context: EditContext, keys: readonly string[]): string {
  const style = { unit: '  ', quote: '"', spaced: false, canEncode: context.canEncode, keys };
  const first = variables[0]?.name ?? '';
  const rootLength = context.root?.length ?? first.indexOf('.');
  if (first === '' && context.root === undefined) return '';
  for (const { name, shape } of variables) requireItemNames(name, shape, style);
  const shown = variables.map((variable) => withWritableDefault(variable, style));
  const newEntries = templateEntries(shown, '').map((newEntry) => ({
    ...newEntry,
    key: newEntry.key.slice(rootLength + 1),
  }));
  const keyed = COLLECTIONS.get(first.slice(0, rootLength));
  const form = keyed ? { keyed } : { patterns: firstPatterns(keys) };
  return newDocument(first, context, commented(nestElements(newEntries, form, style), form, '  ', style));
}

/** @internal */
export function xmlFormat(dialect: XmlDialect): TextFormat {
  const { keys } = dialect;
  return splicedFormat({
    id: ['xml', ...keys].join(' '),
    // Asked for only by an edit, so that reading loads no editor.
    get abilities() {
      return abilities;
    },
    hasRoot: true,
    detectsTruncation: true,
    read: (text, context) => readXml(text, dialect, context),
    revise: reviseXml,
    seed: (text, name, context) => (text.trim() === '' ? newDocument(name, context) : undefined),
    splices: (text, document, plan, context) => new XmlEditor(text, document, plan, context, keys).splices(),
    template: (variables, context) => template(variables, context, keys),
  });
}

function keysOf(options: unknown): readonly string[] {
  const refusal = (text: string): Error => failure('invalid-use', `xml: ${text}`);
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw refusal("the options must be an object, such as { keys: ['name'] }");
  const { keys = [], ...others } = options as { keys?: unknown };
  const [other] = Object.keys(others);
  if (other !== undefined) throw refusal(`there is no option "${other}"; there is "keys"`);
  if (!Array.isArray(keys)) throw refusal("keys must be a list of names, such as ['key', 'name']");
  for (const key of keys as unknown[]) {
    if (typeof key !== 'string' || !new RegExp(`^${NAME}$`).test(key))
      throw refusal(`keys must be names of attributes or elements, and "${String(key)}" is none`);
    if (key === 'value') throw refusal('"value" holds the value of an element, and so cannot be one of its keys');
  }
  return [...new Set(keys as string[])];
}

const formats = new Map<string, TextFormat>();

/**
 * XML: elements, attributes, both forms of list, and the `add` collections of .NET.
 * With `keys`, an element that has an attribute or a child of such a name is named by it, whatever its tag.
 * @example fileProfile('core-site.xml', { format: xml({ keys: ['name'] }) })
 */
export function xml(options: { readonly keys?: readonly string[] } = {}): TextFormat {
  const keys = keysOf(options);
  const format = formats.get(keys.join(' ')) ?? xmlFormat({ keys });
  formats.set(keys.join(' '), format);
  return format;
}
