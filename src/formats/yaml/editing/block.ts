// Removes and adds the members or items of a block, which are lines.
import { indentAt, REST_OF_LINE, skip } from '../../lines.js';
import type { NewEntry } from '../../planner/new-entry.js';
import { removal } from '../../splice.js';
import type { YamlEditor } from './editor.js';
import { columnOf, extentOf, lineBelow } from './layout.js';
import type { YamlNode } from '../node.js';
import { writeBlock } from './write.js';

/** New entries by the sibling that they follow, which stays. Those under `undefined` go first. */
export type Arrivals = ReadonlyMap<YamlNode | undefined, readonly NewEntry[]>;

/** An item takes its comments along. */
function removeLines(editor: YamlEditor, node: YamlNode): void {
  const { text } = editor;
  if (node.parent?.form) editor.replace(node.start - columnOf(text, node.start), lineBelow(text, node), '');
  else editor.splices.push(removal(text, node.start, node.end));
}

/** Takes out an entry that stands right after a dash. `heir` takes its place, or else the next entry moves up. */
function removeAfterDash(editor: YamlEditor, node: YamlNode, members: readonly YamlNode[], heir: string): void {
  const { text, plan } = editor;
  const end = node.parent?.form ? skip(REST_OF_LINE, text, node.end) : node.end;
  const next = members.find((member) => !plan.removed.has(member));
  const movesUp = heir === '' && next && !text.slice(end, next.start).includes('#');
  editor.replace(node.start, movesUp ? next.start : end, heir);
}

export function rearrangeBlock(editor: YamlEditor, parent: YamlNode, arrivals: Arrivals): void {
  const { text, plan, style } = editor;
  const members = parent.written ?? [];
  const [first] = members;
  if (!first) return;
  const column = columnOf(text, first.start);
  const indent = ' '.repeat(column);
  const write = (newEntries: readonly NewEntry[]): string =>
    writeBlock(newEntries, parent.form === 'list', column, style);
  const leading = write(arrivals.get(undefined) ?? []);
  // A key with nothing under it would read as null.
  const isEmptied = parent.parent && leading === '' && members.every((member) => plan.removed.has(member));
  const brackets = isEmptied ? (parent.form ? '[]' : '{}') : '';
  const isAfterDash = indentAt(text, first.start) === undefined;

  if (!isAfterDash) {
    const top = (parent.form && extentOf(text, first).above?.start) ?? first.start - column;
    if (leading) editor.addLines(parent, top, indent + leading);
    if (brackets) editor.replace(parent.head, parent.head, ` ${brackets}`);
  } else if (plan.removed.has(first)) removeAfterDash(editor, first, members, leading || brackets);
  else if (leading) editor.replace(first.start, first.start, `${leading}\n${indent}`);

  for (const member of members.slice(isAfterDash ? 1 : 0)) if (plan.removed.has(member)) removeLines(editor, member);
  for (const [after, newEntries] of arrivals)
    if (after) editor.addLines(parent, lineBelow(text, after), indent + write(newEntries));
}
