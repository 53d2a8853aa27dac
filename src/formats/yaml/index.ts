import type { Change, Documented } from '../../model/change.js';
import type { EditContext, ParseContext, TextFormat } from '../format.js';
import { cutKey } from '../json/write.js';
import { lacksLineEnd, lineEndNear } from '../lines.js';
import { nest } from '../planner/nest.js';
import { type NewEntry, templateEntries } from '../planner/new-entry.js';
import { rootOf } from '../planner/plan.js';
import { planChanges } from '../planner/planner.js';
import { splicedFormat } from '../planner/spliced-format.js';
import { applySplices } from '../splice.js';
import { reportDoubts } from './doubts.js';
import { abilities, splicesOf, withEmptyMapping } from './editing/edit.js';
import type { YamlNode } from './node.js';
import { readYaml } from './read.js';
import { type Place, writeString } from './scalars.js';
import { unsharing } from './editing/unshare.js';
import { writeInline } from './editing/write.js';

/** Groups are keys with no value, and each variable is one line, so that any of them can be uncommented alone. */
function commented(newEntries: readonly NewEntry[], indent: string, place: Place): string[] {
  return newEntries.flatMap((newEntry) => {
    const key = writeString(newEntry.key, place);
    return newEntry.kind === 'group'
      ? [`${indent}${key}:\n`, ...commented(newEntry.children, `${indent}  `, place)]
      : [`${indent}# ${newEntry.note}\n`, `${indent}# ${key}: ${writeInline(newEntry, place)}\n`];
  });
}

function template(variables: readonly Documented[], { canEncode }: EditContext): string {
  return commented(nest(templateEntries(variables, null), cutKey), '', { inFlow: false, canEncode }).join('');
}

/** A text with the same values, in which these changes reach no other name through an alias or a merge key. */
function unshared(given: string, changes: readonly Change[], context: EditContext): { text: string; root: YamlNode } {
  let text = given;
  let root = rootOf<YamlNode>(context.entries) ?? readYaml(text);
  while (root.shares) {
    const plan = unsharing(planChanges(text, root, changes, abilities), root);
    if (!plan) break;
    const next = applySplices(text, splicesOf(text, root, plan, context));
    if (next === text) throw new Error('it shares its value with another name, through an alias');
    text = next;
    root = readYaml(text);
  }
  return { text, root };
}

function read(text: string, { report }: ParseContext): YamlNode {
  const root = readYaml(text);
  reportDoubts(root, report);
  return root;
}

/** The value of the block scalar that ends a text, if the last line end is part of that value. */
function lastLines(text: string): string | undefined {
  if (!/[|>]/.test(text)) return undefined;
  let node = readYaml(text);
  for (let last = node.written?.at(-1); last; last = last.written?.at(-1)) node = last;
  const endsText = node.layout === 'lines' && text.slice(node.end).trim() === '';
  return endsText && node.text?.endsWith('\n') ? node.text : undefined;
}

/** Takes back the line end that was lent, unless it now belongs to a value, which some readers would find shorter. */
function repaid(before: string, edited: string): string {
  const last = lastLines(edited);
  return last === undefined || last === lastLines(before) ? edited.replace(/(?:\r\n?|\n)$/, '') : edited;
}

function create(): TextFormat {
  const spliced = splicedFormat({ id: 'yaml', abilities, read, splices: splicesOf, template });
  return {
    ...spliced,
    edit(given, changes, context) {
      // Edits work on whole lines, so a last line end that is missing is lent.
      const lent = lacksLineEnd(given) ? lineEndNear(given, 0) : '';
      const { text, root } = unshared(given + lent, changes, context);
      const edited = spliced.edit(text, changes, { ...context, entries: root.children ?? [] });
      const isWhole = changes.some(({ name, value }) => name === '' && value !== undefined);
      const result = isWhole ? withEmptyMapping(edited, context) : edited;
      return lent ? repaid(text, result) : result;
    },
  };
}

let format: TextFormat | undefined;

/**
 * YAML: one document that is a mapping. Anchors, aliases and merge keys are read, and a save never changes another
 * name through one.
 * @example fileProfile('.myapprc', { format: yaml() })
 */
export function yaml(): TextFormat {
  return (format ??= create());
}
