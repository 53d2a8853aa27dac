import type { Documented } from '../../model/change.js';
import { addTo } from '../../model/data.js';
import { failure } from '../../model/problem.js';
import { templateEntries } from '../planner/new-entry.js';
import type { EditContext, TextFormat } from '../format.js';
import { lineEndNear } from '../lines.js';
import { splicedFormat } from '../planner/spliced-format.js';
import { common, type Dialect, ezc } from './dialect.js';
import { abilities, IniEditor } from './edit.js';
import { type IniNode, readIni } from './read.js';
import { splitSection, writeKey, writeLines } from './write.js';

function template(variables: readonly Documented[], dialect: Dialect, context: EditContext): string {
  const style = { ...context, dialect, indent: '; ', equals: ' = ' };
  const sections = new Map<string, string[]>([['', []]]);
  for (const newEntry of templateEntries(variables, '')) {
    const { section, key } = splitSection(newEntry);
    addTo(sections, section, `; ${newEntry.note}`);
    try {
      for (const line of writeLines(writeKey(key, style), newEntry, style)) addTo(sections, section, line);
    } catch {
      addTo(sections, section, `; ${key.replace(/\p{Cc}/gu, '?')} has a default that INI cannot hold`);
    }
  }
  const blocks = [...sections].map(([name, lines]) => (name === '' ? lines : [`[${name}]`, ...lines]));
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

function formatOf(id: string, dialect: Dialect): TextFormat {
  const isOpen = (text: string): boolean => text !== '' && !'\r\n'.includes(text.charAt(text.length - 1));
  const format = splicedFormat<IniNode>({
    id,
    abilities,
    read: (text, context) => readIni(text, dialect, context),
    seed: (text) => (isOpen(text) ? text + lineEndNear(text, 0) : undefined),
    splices: (text, file, plan, context) => new IniEditor(text, file, plan, dialect, context).splices(),
    template: (variables, context) => template(variables, dialect, context),
  });
  return {
    ...format,
    // A file with no last line end is edited with one, and then loses it again.
    edit(text, changes, context) {
      const edited = format.edit(text, changes, context);
      if (!isOpen(text) || isOpen(edited)) return edited;
      return edited.slice(0, edited.endsWith('\r\n') ? -2 : -1);
    },
  };
}

const formats = new Map([
  [undefined, formatOf('ini', common)],
  ['ezc', formatOf('ini ezc', ezc)],
]);

/**
 * INI: `[group]` and `key = value`, with `Key[]` lists and `Key[a]` records. The dialect `ezc` is that of eZ Components.
 * @example fileProfile('site.ini', { format: ini({ dialect: 'ezc' }) })
 */
export function ini({ dialect }: { readonly dialect?: 'ezc' } = {}): TextFormat {
  const format = formats.get(dialect);
  if (!format) throw failure('invalid-use', `there is no INI dialect "${dialect}"; there is "ezc"`);
  return format;
}
