import type { Documented } from '../../model/change.js';
import { firstKey } from '../../model/names.js';
import { type Draft, templateDrafts } from '../draft.js';
import type { EditContext, TextFormat } from '../format.js';
import { splicedFormat } from '../spliced-format.js';
import { buildElement, type Form, isName, nestElements, type Style } from './build.js';
import { abilities, XmlEditor } from './edit.js';
import { COLLECTIONS } from './keyed.js';
import { readXml } from './read.js';

function newDocument(name: string, context: EditContext, lines: readonly string[] = []): string {
  const root = context.root ?? firstKey(name);
  if (!isName(root, context)) throw new Error(`"${root}" cannot be the name of the root element`);
  const encoding = context.encoding.replace(/^utf-(8|16|32).*/, 'UTF-$1');
  return [`<?xml version="1.0" encoding="${encoding}"?>`, `<${root}>`, ...lines, `</${root}>`, ''].join('\n');
}

function commented(drafts: readonly Draft[], keyed: Form['keyed'], indent: string, style: Style): string[] {
  return drafts.flatMap((draft) => {
    const collection = COLLECTIONS.get(draft.key);
    if (draft.kind === 'group' && !keyed) {
      const inside = commented(draft.children, collection, `${indent}  `, style);
      return [`${indent}<${draft.key}>`, ...inside, `${indent}</${draft.key}>`];
    }
    const notes = [draft, ...draft.children].flatMap(({ note }) => note?.replace(/-(?=-)/g, '- ') ?? []);
    const example = buildElement(draft, { keyed }, `${indent}     `, style).replaceAll('--', '-&#45;');
    return [...notes, example].map((comment) => `${indent}<!-- ${comment} -->`);
  });
}

function template(variables: readonly Documented[], context: EditContext): string {
  const style = { unit: '  ', quote: '"', spaced: false, canEncode: context.canEncode };
  const first = variables[0]?.name ?? '';
  const rootLength = context.root?.length ?? first.indexOf('.');
  if (first === '' && context.root === undefined) return '';
  const drafts = templateDrafts(variables, '').map((draft) => ({ ...draft, key: draft.key.slice(rootLength + 1) }));
  const keyed = COLLECTIONS.get(first.slice(0, rootLength));
  return newDocument(first, context, commented(nestElements(drafts, keyed, style), keyed, '  ', style));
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
