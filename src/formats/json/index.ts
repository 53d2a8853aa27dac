import type { Documented } from '../../model/change.js';
import { nest } from '../planner/nest.js';
import { type NewEntry, templateEntries } from '../planner/new-entry.js';
import type { EditContext, TextFormat } from '../format.js';
import { lineEndNear } from '../lines.js';
import { splicedFormat } from '../planner/spliced-format.js';
import { abilities, JsonEditor } from './edit.js';
import { readJson } from './read.js';
import { reviseJson } from './revise.js';
import { cutKey, type Style, writeMember, writeString } from './write.js';

/** Every line ends in a comma, so that any of them can be uncommented alone. */
function commented(newEntries: readonly NewEntry[], indent: string, style: Style): string[] {
  return newEntries.flatMap((newEntry) =>
    newEntry.kind === 'group'
      ? [
          `${indent}${writeString(newEntry.key, style)}: {`,
          ...commented(newEntry.children, `${indent}  `, style),
          `${indent}},`,
        ]
      : [`${indent}// ${newEntry.note}`, `${indent}// ${writeMember(newEntry, '', style)},`],
  );
}

function template(variables: readonly Documented[], { canEncode }: EditContext): string {
  const newEntries = nest(templateEntries(variables, null), cutKey);
  return ['{', ...commented(newEntries, '  ', { unit: undefined, colon: ': ', canEncode }), '}', ''].join('\n');
}

function seed(text: string, _name: string, { entries }: EditContext): string | undefined {
  if (entries.length > 0 || readJson(text).children) return undefined;
  const lineEnd = lineEndNear(text, 0);
  return `${text.trim() === '' ? '' : text.trimEnd() + lineEnd}{}${lineEnd}`;
}

const format = splicedFormat({
  id: 'json',
  // Asked for only by an edit, so that reading loads no editor.
  get abilities() {
    return abilities;
  },
  detectsTruncation: true,
  read: readJson,
  revise: reviseJson,
  seed,
  splices: (text, root, plan, context) => new JsonEditor(text, root, plan, context).splices(),
  template,
});

/**
 * JSON, with comments and trailing commas. Nested and dotted keys spell the same names.
 * @example fileProfile('.myapprc', { format: json() })
 */
export function json(): TextFormat {
  return format;
}
