// Turns a plan into splices of a YAML text. The plan touches nothing that is shared: see unshare.ts.
import { addTo, sameData } from '../../../model/data.js';
import { dataOf } from '../../../model/tree/tree.js';
import type { EditContext } from '../../format.js';
import { cutKey } from '../../json/write.js';
import { keepNulls, type Nesting, shaped } from '../../planner/dotted-keys.js';
import type { NewEntry } from '../../planner/new-entry.js';
import { type Abilities, Plan } from '../../planner/plan.js';
import { applySplices, removal, type Splice } from '../../splice.js';
import { type Arrivals, rearrangeBlock } from './block.js';
import { YamlEditor } from './editor.js';
import { rearrangeFlow } from './flow.js';
import { extentOf, nextLine } from './layout.js';
import { isFlow, type YamlNode } from '../node.js';
import { readYaml } from '../read.js';
import { writeString } from '../scalars.js';
import { setValue } from '../values.js';
import { hasLines, type Style, styleOf, writeBlock } from './write.js';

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

/** The first lines of a file go below its comments, and above the mark that ends its document. */
function startDocument(editor: YamlEditor, root: YamlNode, lines: string): void {
  const { text } = editor;
  const endMark = text.search(/^\.\.\.(?:\s|$)/m);
  if (root.written) editor.splices.push(removal(text, root.valueStart, root.end));
  editor.addLines(root, endMark < 0 ? nextLine(text, text.length) : endMark, lines);
}

/** Makes a text with no entries an empty mapping, which differs from one that says nothing. */
export function withEmptyMapping(text: string, { canEncode }: EditContext): string {
  const root = readYaml(text);
  if (root.written) return text;
  const editor = new YamlEditor(text, new Plan(), styleOf(text, root, canEncode));
  // With nothing above it, the file would be taken for JSON.
  startDocument(editor, root, text.trim() === '' ? '---\n{}' : '{}');
  return applySplices(text, editor.splices);
}

function rearrange(editor: YamlEditor, parent: YamlNode): void {
  const arrivals = arrivalsIn(parent, editor.plan);
  const children = arrivals.get(undefined) ?? [];
  // An empty collection has no other spelling, so its brackets do not show that the flow style is wanted.
  const isEmptyFlow = parent.written?.length === 0 && parent.end - parent.valueStart <= 3;
  const opens = isEmptyFlow && (!parent.form || children.some(hasLines));
  if (!parent.parent && (!parent.written || isEmptyFlow))
    startDocument(editor, parent, writeBlock(children, false, 0, editor.style));
  else if (!parent.written || opens) setValue(editor, parent, { key: '', kind: parent.form ?? 'group', children });
  else if (isFlow(parent)) rearrangeFlow(editor, parent, arrivals);
  else rearrangeBlock(editor, parent, arrivals);
}

function depthOf({ parent }: YamlNode): number {
  return parent ? depthOf(parent) + 1 : 0;
}

function splicesIn(text: string, plan: Plan<YamlNode>, style: Style): Splice[] {
  const editor = new YamlEditor(text, plan, style);
  for (const [{ keySpan, parent }, key] of plan.renamed) {
    const place = { ...style, inFlow: isFlow(parent) };
    if (keySpan) editor.replace(keySpan.start, keySpan.end, writeString(key, place, text[keySpan.start]));
  }
  for (const [node, newEntry] of plan.values) setValue(editor, node, newEntry);
  const parents = new Set([...plan.added.keys(), ...[...plan.removed].flatMap(({ parent }) => parent ?? [])]);
  // Blocks that end on one line get their new lines from the inside out.
  for (const parent of [...parents].sort((a, b) => depthOf(b) - depthOf(a))) rearrange(editor, parent);
  return editor.splices;
}

function readAlike(a: string, b: string): boolean {
  try {
    return sameData(dataOf([readYaml(a)]), dataOf([readYaml(b)]));
  } catch {
    return false;
  }
}

export function splicesOf(text: string, root: YamlNode, plan: Plan<YamlNode>, { canEncode }: EditContext): Splice[] {
  keepNulls(plan);
  const style = styleOf(text, root, canEncode);
  const splices = splicesIn(text, plan, style);
  if (!splices.some((splice) => /[|>][-+\d]*[\r\n]/.test(splice.text))) return splices;
  // In its new place, a block scalar may take the comments below it for more of its text.
  const quoted = splicesIn(text, plan, { ...style, movesBlocks: false });
  return readAlike(applySplices(text, splices), applySplices(text, quoted)) ? splices : quoted;
}
