// Edits between the brackets of an array or the braces of an inline table.
import { indentAt, skipBack } from '../lines.js';
import { commentsAbove, commentsBeside, endBefore, type Extent } from '../planner/extent.js';
import { firstLines, insertion, linesBelow, removal, type Splice } from '../splice.js';
import type { Pair } from './node.js';
import { COMMENT } from './read.js';

const COMMENT_ON_LINE = /[ \t]*(?:#[^\r\n]*)?/y;

/** What changes in one array or inline table. */
export interface Rearrangement {
  readonly removed: Set<Pair>;
  /** New parts, by the one that they follow. Those that go first follow none. */
  readonly added: Map<Pair | undefined, string[]>;
}

/** Where a part ends, with its comma if that stands right after it. */
function endWithComma(text: string, { end, comma }: Pair): number {
  return comma !== undefined && /^[ \t]*$/.test(text.slice(end, comma)) ? comma + 1 : end;
}

export function extentOfPair(text: string, pair: Pair): Extent {
  const { holder, start, end } = pair;
  const gap = endBefore(holder.pairs, start) ?? holder.pair?.valueStart ?? holder.section?.start ?? 0;
  const above = commentsAbove(text, gap, start, COMMENT);
  const beside = above && commentsBeside(text, endWithComma(text, pair), COMMENT_ON_LINE);
  return { above, body: { start, end }, beside };
}

function commaRemoval(text: string, comma: number): Splice {
  return indentAt(text, comma) === undefined
    ? { start: comma, end: comma + 1, text: '' }
    : removal(text, comma, comma + 1);
}

function firstParts(text: string, { node, start, valueStart, end }: Pair, parts: string[], padding: string): Splice {
  const outer = indentAt(text, start) ?? '';
  const inside = { start: valueStart + 1, end: end - 1 };
  if (!text.slice(inside.start, inside.end).includes('\n'))
    return { ...inside, text: node.form ? parts.join(', ') : padding + parts.join(', ') + padding };
  return firstLines(text, inside.start, inside.end, parts.map((part) => `${outer}  ${part},`).join('\n'), outer);
}

/** Removes and adds parts, and sees to it that each has a comma just if it needs one. */
export function rearrange(text: string, whole: Pair, { removed, added }: Rearrangement, padding: string): Splice[] {
  const { pairs } = whole.node;
  const [first] = pairs;
  if (!first) return [firstParts(text, whole, [...added.values()].flat(), padding)];
  const last = pairs.findLast((pair) => !removed.has(pair));
  const inside = { start: whole.valueStart + 1, end: whole.end - 1 };
  if (!last && !text.slice(inside.start, inside.end).includes('\n')) {
    const parts = [...added.values()].flat().join(', ');
    const space = parts && text.slice(inside.start, first.start);
    return [{ ...inside, text: space + parts + space }];
  }

  // What follows a part that goes, follows the last one before it that stays.
  const places = new Map<Pair | undefined, string[][]>([[undefined, [added.get(undefined) ?? []]]]);
  let kept: Pair | undefined;
  for (const pair of pairs) {
    if (!removed.has(pair)) places.set((kept = pair), []);
    places.get(kept)?.push(added.get(pair) ?? []);
  }

  const splices: Splice[] = [];
  const hasTrailingComma = pairs.at(-1)?.comma !== undefined;
  for (const pair of removed) {
    const { start, comma } = pair;
    const end = endWithComma(text, pair);
    if (comma !== undefined && end <= comma) splices.push(commaRemoval(text, comma));
    // On one line, the space before the closing bracket stays, and that after the comma before goes.
    const closesLine = last && start > last.start && indentAt(text, start) === undefined;
    splices.push(closesLine ? { start: skipBack(' \t', text, start), end, text: '' } : removal(text, start, end));
  }
  const lastNeedsComma = hasTrailingComma || places.get(last)?.some((parts) => parts.length > 0);
  if (last?.comma !== undefined && !lastNeedsComma) splices.push(commaRemoval(text, last.comma));
  if (last && last.comma === undefined && lastNeedsComma) splices.push(insertion(last.end, ','));

  for (const [after, lists] of places) {
    const parts = lists.flat();
    if (parts.length === 0) continue;
    const comma = hasTrailingComma || after !== last ? ',' : '';
    const indent = indentAt(text, (after ?? first).start);
    const at = after ? Math.max(after.end, (after.comma ?? 0) + 1) : inside.start;
    const lines = parts.map((part) => `${indent}${part}`).join(',\n') + comma;
    if (indent !== undefined) splices.push(linesBelow(text, at, COMMENT_ON_LINE, lines));
    else if (after) splices.push(insertion(at, ` ${parts.join(', ')}${comma}`));
    else splices.push(insertion(first.start, parts.join(', ') + (comma && ', ')));
  }
  return splices;
}
