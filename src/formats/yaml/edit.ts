// Turns a plan into splices of a YAML text. The plan touches nothing that is shared: see unshare.ts.
import { addTo } from '../../model/data.js';
import type { EditContext } from '../format.js';
import { cutKey } from '../json/write.js';
import { keepNulls, type Nesting, shaped } from '../planner/dotted-keys.js';
import type { NewEntry } from '../planner/new-entry.js';
import type { Abilities, Plan } from '../planner/plan.js';
import type { Splice } from '../splice.js';
import { type Arrivals, rearrangeBlock } from './block.js';
import { Draft } from './draft.js';
import { rearrangeFlow } from './flow.js';
import { extentOf, nextLine } from './layout.js';
import { isFlow, type YamlNode } from './node.js';
import { writeString } from './scalars.js';
import { setValue } from './values.js';
import { hasLines, styleOf, writeBlock } from './write.js';

export const abilities: Abilities<YamlNode> = {
  holdsText: () => true,
  holdsMembers: (node) => node.children !== undefined || node.literal === null,
  repeats: () => false,
  canRename: (node) => node.parent?.form !== 'list',
  hasWholeName: () => false,
  extentOf,
  nestsItems: true,
  replacesInPlace: true,
};

const NESTING: Nesting = { list: 'a YAML sequence', cut: cutKey };

function arrivalsIn(parent: YamlNode, plan: Plan<YamlNode>): Arrivals {
  const keptBefore = new Map<YamlNode | undefined, YamlNode | undefined>();
  let last: YamlNode | undefined;
  for (const member of parent.written ?? []) {
    if (!plan.removed.has(member)) last = member;
    keptBefore.set(member, last);
  }
  const places = new Map<YamlNode | undefined, NewEntry[]>();
  for (const { newEntry, after, before } of plan.added.get(parent) ?? [])
    addTo(places, before ? undefined : keptBefore.has(after) ? keptBefore.get(after) : last, newEntry);
  return new Map([...places].map(([after, newEntries]) => [after, shaped(parent, newEntries, NESTING)]));
}

/** The first entries of a file go below its comments, and above the mark that ends its document. */
function startDocument(draft: Draft, root: YamlNode, newEntries: readonly NewEntry[]): void {
  const { text, style } = draft;
  const endMark = text.search(/^\.\.\.(?:\s|$)/m);
  draft.addLines(root, endMark < 0 ? nextLine(text, text.length) : endMark, writeBlock(newEntries, false, 0, style));
}

function rearrange(draft: Draft, parent: YamlNode): void {
  const arrivals = arrivalsIn(parent, draft.plan);
  const children = arrivals.get(undefined) ?? [];
  // An empty collection has no other spelling, so its brackets do not show that the flow style is wanted.
  const isEmptyFlow = parent.written?.length === 0 && parent.end - parent.valueStart <= 3;
  const opens = isEmptyFlow && parent.parent && (!parent.form || children.some(hasLines));
  if (!parent.written && !parent.parent) startDocument(draft, parent, children);
  else if (!parent.written || opens) setValue(draft, parent, { key: '', kind: parent.form ?? 'group', children });
  else if (isFlow(parent)) rearrangeFlow(draft, parent, arrivals);
  else rearrangeBlock(draft, parent, arrivals);
}

function depthOf({ parent }: YamlNode): number {
  return parent ? depthOf(parent) + 1 : 0;
}

export function splicesOf(text: string, root: YamlNode, plan: Plan<YamlNode>, { canEncode }: EditContext): Splice[] {
  keepNulls(plan);
  const draft = new Draft(text, plan, styleOf(text, root, canEncode));
  for (const [{ keySpan, parent }, key] of plan.renamed) {
    const place = { inFlow: isFlow(parent), canEncode };
    if (keySpan) draft.replace(keySpan.start, keySpan.end, writeString(key, place, text[keySpan.start]));
  }
  for (const [node, newEntry] of plan.values) setValue(draft, node, newEntry);
  const parents = new Set([...plan.added.keys(), ...[...plan.removed].flatMap(({ parent }) => parent ?? [])]);
  // Blocks that end on one line get their new lines from the inside out.
  for (const parent of [...parents].sort((a, b) => depthOf(b) - depthOf(a))) rearrange(draft, parent);
  return draft.splices;
}
