import type { Documented } from '../../model/change.js';
import { type Draft, nest, templateDrafts } from '../draft.js';
import type { EditContext, TextFormat } from '../format.js';
import { lineEndNear } from '../lines.js';
import { splicedFormat } from '../spliced-format.js';
import { abilities, JsonEditor } from './edit.js';
import { readJson } from './read.js';
import { cutKey, type Style, writeMember, writeString } from './write.js';

/** Every line ends in a comma, so that any of them can be uncommented alone. */
function commented(drafts: readonly Draft[], indent: string, style: Style): string[] {
  return drafts.flatMap((draft) =>
    draft.kind === 'group'
      ? [
          `${indent}${writeString(draft.key, style)}: {`,
          ...commented(draft.children, `${indent}  `, style),
          `${indent}},`,
        ]
      : [`${indent}// ${draft.note}`, `${indent}// ${writeMember(draft, '', style)},`],
  );
}

function template(variables: readonly Documented[], { canEncode }: EditContext): string {
  const drafts = nest(templateDrafts(variables, null), cutKey);
  return ['{', ...commented(drafts, '  ', { unit: undefined, colon: ': ', canEncode }), '}', ''].join('\n');
}

function seed(text: string, _name: string, { entries }: EditContext): string | undefined {
  if (entries.length > 0 || readJson(text).children) return undefined;
  const lineEnd = lineEndNear(text, 0);
  return `${text.trim() === '' ? '' : text.trimEnd() + lineEnd}{}${lineEnd}`;
}

const format = splicedFormat({
  id: 'json',
  abilities,
  detectsTruncation: true,
  read: readJson,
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
