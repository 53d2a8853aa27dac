// Apple's property lists are read as the XML that they are, and a save must leave a property list.
import { warning } from '../../model/problem.js';
import { entriesOf, type Entry } from '../../model/tree/tree.js';
import type { ParseContext, TextFormat } from '../format.js';
import { xmlFormat } from '../xml/index.js';
import { addingNoDoubts } from './doubts.js';

const TEXTS: Readonly<Record<string, RegExp>> = {
  key: /^/,
  string: /^/,
  integer: /^\s*(?:[-+]?\d{1,19}|0x[\da-f]{1,16})\s*$/i,
  real: /^\s*[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?)\s*$/i,
  date: /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/,
  true: /^$/,
  false: /^$/,
};

function elementsIn({ children = [] }: Entry): Entry[] {
  return children.filter(({ form }) => form !== 'attribute');
}

function fits(element: Entry): boolean {
  const { key, text = '', children = [] } = element;
  const inside = elementsIn(element);
  const holdsValues = text.trim() === '' && inside.every((child) => child.key !== 'key');
  if (key === 'plist') return holdsValues && inside.length === 1;
  if (inside.length < children.length) return false;
  if (key === 'array') return holdsValues;
  if (key === 'dict') {
    const isPaired = inside.length % 2 === 0 && inside.every((child, at) => (child.key === 'key') === (at % 2 === 0));
    return text.trim() === '' && isPaired;
  }
  if (inside.length > 0) return false;
  if (key === 'data') return /^[A-Za-z\d+/\s]*(?:=\s*){0,2}$/.test(text) && text.replace(/\s/g, '').length % 4 === 0;
  return Object.hasOwn(TEXTS, key) && TEXTS[key]?.test(text) === true;
}

function check(element: Entry, isRoot: boolean, context: ParseContext): void {
  const { key, line, column } = element;
  const doubt = (text: string): void => context.report(warning('ambiguous-entry', text, { line, column }));
  if (isRoot !== (key === 'plist') || !fits(element))
    doubt('a property list does not take this element, or what it holds');
  else if (key === 'true' || key === 'false')
    doubt('a property list is read as plain XML, in which this boolean is an empty text');
  for (const child of elementsIn(element)) check(child, false, context);
}

export function plist(): TextFormat {
  const format = xmlFormat({ keys: [], untrimmed: ['key', 'string'] });
  return addingNoDoubts({
    ...format,
    id: 'plist',
    template: undefined,
    parse(text, context) {
      const entries = entriesOf(format.parse(text, context));
      for (const root of entries) check(root, true, context);
      return entries;
    },
  });
}
