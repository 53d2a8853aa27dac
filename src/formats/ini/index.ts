import type { Documented } from '../../model/change.js';
import { failure } from '../../model/problem.js';
import { templateEntries } from '../planner/new-entry.js';
import type { EditContext, TextFormat } from '../format.js';
import { common, type Dialect, ezc } from './dialect.js';
import { abilities, IniEditor } from './edit.js';
import { formatOfLines, templateOf } from './lines-format.js';
import { readIni } from './read.js';
import { splitSection, writeKey, writeLines } from './write.js';

function template(variables: readonly Documented[], dialect: Dialect, context: EditContext): string {
  const style = { ...context, dialect, indent: '; ', equals: ' = ' };
  const lines: [header: string, line: string][] = [];
  for (const newEntry of templateEntries(variables, '')) {
    const { section, key } = splitSection(newEntry);
    const header = section === '' ? '' : `[${section}]`;
    lines.push([header, `; ${newEntry.note}`]);
    try {
      for (const line of writeLines(writeKey(key, style), newEntry, style)) lines.push([header, line]);
    } catch {
      lines.push([header, `; ${key.replace(/\p{Cc}/gu, '?')} has a default that INI cannot hold`]);
    }
  }
  return templateOf(lines);
}

function formatOf(id: string, dialect: Dialect): TextFormat {
  return formatOfLines({
    id,
    abilities,
    read: (text, context) => readIni(text, dialect, context),
    splices: (text, file, plan, context) => new IniEditor(text, file, plan, dialect, context).splices(),
    template: (variables, context) => template(variables, dialect, context),
  });
}

let formats: ReadonlyMap<string | undefined, TextFormat> | undefined;

/**
 * INI: `[group]` and `key = value`, with `Key[]` lists and `Key[a]` records. The dialect `ezc` is that of eZ Components.
 * @example fileProfile('site.ini', { format: ini({ dialect: 'ezc' }) })
 */
export function ini({ dialect }: { readonly dialect?: 'ezc' } = {}): TextFormat {
  formats ??= new Map([
    [undefined, formatOf('ini', common)],
    ['ezc', formatOf('ini ezc', ezc)],
  ]);
  const format = formats.get(dialect);
  if (!format) throw failure('invalid-use', `there is no INI dialect "${dialect}"; there is "ezc"`);
  return format;
}
