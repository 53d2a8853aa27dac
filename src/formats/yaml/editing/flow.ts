// Removes and adds the members or items of a flow collection, which stand between commas.
import { indentAt, skipBack } from '../../lines.js';
import type { NewEntry } from '../../planner/new-entry.js';
import { linesBelow, removal } from '../../splice.js';
import type { Arrivals } from './block.js';
import type { YamlEditor } from './editor.js';
import { COMMENT_ON_LINE } from './layout.js';
import type { YamlNode } from '../node.js';
import { writeInFlow } from './write.js';

/** With `closesLine`, the space before the closing bracket stays, and that after the comma before goes. */
function remove(editor: YamlEditor, { start, end, comma }: YamlNode, closesLine: boolean): void {
  const { text } = editor;
  const isApart = comma !== undefined && text.slice(end, comma).trim() !== '';
  if (isApart) editor.replace(comma, comma + 1, '');
  const last = comma === undefined || isApart ? end : comma + 1;
  if (closesLine) editor.replace(skipBack(' \t', text, start), last, '');
  else editor.splices.push(removal(text, start, last));
}

function insert(
  editor: YamlEditor,
  parent: YamlNode,
  after: YamlNode | undefined,
  newEntries: readonly NewEntry[],
  comma: string,
): void {
  const { text, style } = editor;
  const sibling = after ?? parent.written?.[0];
  const indent = sibling && parent.layout === 'flow' ? indentAt(text, sibling.start) : undefined;
  const parts = newEntries.map((newEntry) => writeInFlow(newEntry, parent.form === 'list', style));
  const at = after ? Math.max(after.end, (after.comma ?? 0) + 1) : parent.valueStart + 1;
  if (indent !== undefined) {
    editor.splices.push(linesBelow(text, at, COMMENT_ON_LINE, indent + parts.join(`,\n${indent}`) + comma));
  } else if (after) editor.replace(at, at, ` ${parts.join(', ')}${comma}`);
  else editor.replace(sibling?.start ?? at, sibling?.start ?? at, parts.join(', ') + (comma && ', '));
}

export function rearrangeFlow(editor: YamlEditor, parent: YamlNode, arrivals: Arrivals): void {
  const { text, plan } = editor;
  const members = parent.written ?? [];
  const last = members.findLast((member) => !plan.removed.has(member));
  const hasTrailingComma = members.at(-1)?.comma !== undefined;
  const lastNeedsComma = hasTrailingComma || arrivals.has(last);
  if (parent.layout === 'pair') editor.replace(parent.start, parent.start, '{');
  for (const member of members.filter((each) => plan.removed.has(each))) {
    const isPastLast = last !== undefined && member.start > last.start;
    remove(editor, member, isPastLast && indentAt(text, member.start) === undefined);
  }
  if (last?.comma !== undefined && !lastNeedsComma) editor.replace(last.comma, last.comma + 1, '');
  if (last && last.comma === undefined && lastNeedsComma) editor.replace(last.end, last.end, ',');
  for (const [after, newEntries] of arrivals)
    insert(editor, parent, after, newEntries, hasTrailingComma || after !== last ? ',' : '');
  if (parent.layout === 'pair') editor.replace(parent.end, parent.end, '}');
}
