import type { Change, Documented } from '../../model/change.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { currentEntries, spelledNumber } from '../changed-entries.js';
import type { EditContext, TextFormat } from '../format.js';
import { cutKey } from '../json/write.js';
import { lineEndNear } from '../lines.js';
import { nest } from '../planner/nest.js';
import { type NewEntry, templateEntries } from '../planner/new-entry.js';
import { rootOf } from '../planner/plan.js';
import { planChanges } from '../planner/planner.js';
import { readOnce, splicedFormat } from '../planner/spliced-format.js';
import { applySplices } from '../splice.js';
import { abilities, TomlEditor } from './edit.js';
import type { TomlNode } from './node.js';
import { readToml } from './read.js';
import { gathering, hasStrays } from './sections.js';
import { plainStyle } from './style.js';
import { type Style, writePair, writePath, writeSection } from './write.js';

const LEADING_BLANKS = /^\s*\n/;

function example(newEntry: NewEntry, style: Style): string {
  try {
    return writePair([], newEntry, style);
  } catch {
    return `${writePath([newEntry.key], style)} has a default that TOML cannot hold`;
  }
}

function commented(path: readonly string[], newEntries: readonly NewEntry[], style: Style): string[] {
  const lines = newEntries
    .filter(({ kind }) => kind !== 'group')
    .flatMap((newEntry) => [`# ${newEntry.note}`, `# ${example(newEntry, style)}`]);
  const below = newEntries
    .filter(({ kind }) => kind === 'group')
    .flatMap(({ key, children }) => commented([...path, key], children, style));
  if (lines.length === 0) return below;
  return [
    path.length > 0 ? writeSection(`[${writePath(path, style)}]`, lines, style) : `${lines.join('\n')}\n`,
    ...below,
  ];
}

function template(variables: readonly Documented[], context: EditContext): string {
  return commented([], nest(templateEntries(variables, ''), cutKey), plainStyle(context)).join('\n');
}

/** With no schema every value is a text, and one that spells a number is set as that over a number. */
function withNumber(change: Change, { entries }: EditContext): Change {
  const number = spelledNumber(change);
  if (number === undefined || change.hints?.shape?.kind !== 'scalar') return change;
  const isNumber = currentEntries(NameIndex.of(entries), change).some(({ literal }) => typeof literal === 'number');
  return isNumber ? { ...change, value: number } : change;
}

/** Only what is in one piece can move, so the items that are to move are brought together first. */
function gathered(text: string, root: TomlNode, changes: readonly Change[]): { text: string; root: TomlNode } {
  const splices = hasStrays(root) ? gathering(text, root, planChanges(text, root, changes, abilities)) : [];
  if (splices.length === 0) return { text, root };
  const next = applySplices(text, splices);
  return gathered(next, readToml(next), changes);
}

function newFormat(): TextFormat {
  const spliced = splicedFormat<TomlNode>({
    id: 'toml',
    abilities,
    // A file that is cut off at the end of a line, or within a number, is still TOML.
    detectsTruncation: false,
    read: readToml,
    splices: (text, root, plan, context) => new TomlEditor(text, root, plan, context).splices(),
    template,
  });
  return {
    ...spliced,
    edit(given, asked, context) {
      const changes = asked.map((change) => withNumber(change, context));
      // A file with no last line end is edited with one, and then loses it again.
      const isOpen = given !== '' && !given.endsWith('\n');
      const closed = isOpen ? given + lineEndNear(given, 0) : given;
      const known = isOpen ? undefined : rootOf<TomlNode>(context.entries);
      const { text, root } = gathered(closed, known ?? readOnce(closed, context, () => readToml(closed)), changes);
      const edited = spliced.edit(text, changes, { ...context, entries: root.children ?? [] });
      // No blank line parts the first entry from what is above it, as nothing is.
      const trimmed = LEADING_BLANKS.test(given) ? edited : edited.replace(LEADING_BLANKS, '');
      return isOpen ? trimmed.replace(/\r?\n$/, '') : trimmed;
    },
  };
}

let format: TextFormat | undefined;

/**
 * TOML. It reads versions 1.0 and 1.1, and writes 1.0. It cannot hold `null`.
 * @example fileProfile('Pipfile', { format: toml() })
 */
export function toml(): TextFormat {
  return (format ??= newFormat());
}
