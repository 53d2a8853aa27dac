// Where sections stand, and the lines that go or move with them.
import { skipBack } from '../lines.js';
import type { Extent } from '../planner/extent.js';
import type { Plan } from '../planner/plan.js';
import { insertion, type Splice } from '../splice.js';
import { isTableItem, type Section, type TomlNode } from './node.js';
import { nextLine } from './read.js';

/** Where the blank lines above a line start. */
export function aboveBlanks(text: string, offset: number): number {
  const last = skipBack(' \t\r\n', text, offset);
  return last === 0 ? 0 : Math.min(offset, nextLine(text, last));
}

/** The sections of an item that stand apart from it, below some other table. */
function straysOf({ sections }: TomlNode): Section[] {
  const first = sections.findIndex((section, at) => at > 0 && section.previous !== sections[at - 1]);
  return first < 0 ? [] : sections.slice(first);
}

/** An item of an array of tables, with the sub-tables that follow it. */
export function extentOfTable(node: TomlNode): Extent {
  const { top = 0, start = 0 } = node.sections[0] ?? {};
  const end = node.sections.at(-1 - straysOf(node).length)?.bottom ?? start;
  return { above: { start: top, end: start }, body: { start, end }, beside: undefined };
}

/** In pieces, so that new lines can go between them. `above` and `below` say which of its comments go too. */
export function removalOfSection(
  text: string,
  section: Section,
  comments: { above: boolean; below: boolean },
): Splice[] {
  const { top, start, end, bottom } = section;
  const lines = { start, end: comments.below ? bottom : end, text: '' };
  if (!comments.above && top < start) return [lines];
  return [{ start: aboveBlanks(text, top), end: top, text: '' }, { start: top, end: start, text: '' }, lines];
}

export function hasStrays(root: TomlNode): boolean {
  return root.sections.some(({ node }) => isTableItem(node) && straysOf(node).length > 0);
}

/** Brings its sub-tables to the first items that are to move and are not in one piece. */
export function gathering(text: string, root: TomlNode, plan: Plan<TomlNode>): Splice[] {
  const moved = plan.movedStarts();
  const items = root.sections.flatMap(({ node, start }) => (moved.has(start) && straysOf(node).length > 0 ? node : []));
  return items
    .filter(({ parent }) => parent === items[0]?.parent)
    .flatMap((item) => {
      const spans = straysOf(item).map(({ top, bottom }) => ({ start: aboveBlanks(text, top), end: bottom, text: '' }));
      const lines = spans.map(({ start, end }) => text.slice(start, end)).join('');
      return [insertion(extentOfTable(item).body.end, lines), ...spans];
    });
}
