import { isNull } from '../../model/untyped/bare-text.js';
import type { Change } from '../../model/change.js';
import { NameIndex, originOf } from '../../model/tree/name-index.js';
import { allEntries } from '../changed-entries.js';
import { exchanges, removalOfComments } from './extent.js';
import type { EditContext, ParseContext, TextFormat } from '../format.js';
import { type Abilities, type Node, type Plan, rootOf } from './plan.js';
import { planChanges } from './planner.js';
import { addReviser, type Revise } from '../revise.js';
import { applySplices, type Splice } from '../splice.js';

/** The parts of a format that edits in place. */
export interface Splicer<N> extends Pick<TextFormat, 'id' | 'template' | 'hasRoot' | 'detectsTruncation'> {
  readonly abilities: Abilities<N>;
  /** Reads the text into a node that stands for the whole of it. */
  read(text: string, context: ParseContext): N;
  /** Spares a save the reading of a text that differs from the last in one value. */
  readonly revise?: Revise<N>;
  /** The text to edit in place of one that has nothing to add to. */
  seed?(text: string, firstName: string, context: EditContext): string | undefined;
  splices(text: string, root: N, plan: Plan<N>, context: EditContext): Splice[];
}

const QUIET: ParseContext = { report: () => undefined };

/** By the entries of the given text, so each goes when a save has replaced those. */
const lastRead = new WeakMap<object, { readonly text: string; readonly root: unknown }>();

/** Reads a text that is edited in place of the given one. A save that refuses many values asks for it for each. */
export function readOnce<N>(text: string, { entries }: EditContext, read: () => N): N {
  const last = lastRead.get(entries);
  if (last?.text === text) return last.root as N;
  const root = read();
  lastRead.set(entries, { text, root });
  return root;
}

/** A null that stands in an attribute is a value to take away too, although its entry has no text. */
function clearNulls<N extends Node<N>>(plan: Plan<N>, root: N, changes: readonly Change[]): void {
  const resets = changes.filter(({ value, hints }) => value === undefined && hints?.shape?.kind === 'scalar');
  for (const change of resets) {
    for (const entry of allEntries(NameIndex.of(root.children ?? []), change)) {
      const node = originOf(entry) as N;
      if (node.children && isNull(node) && !plan.removed.has(node) && !plan.renamed.has(node)) plan.cleared.add(node);
    }
  }
}

export function splicedFormat<N extends Node<N>>(splicer: Splicer<N>): TextFormat {
  const parse: TextFormat['parse'] = (text, context) => splicer.read(text, context).children ?? [];
  if (splicer.revise) addReviser(parse, splicer.revise);
  return {
    id: splicer.id,
    template: splicer.template,
    hasRoot: splicer.hasRoot,
    detectsTruncation: splicer.detectsTruncation,
    keepsUndeclared: true,
    parse,
    edit(given, changes, context) {
      const first = changes.find(({ value }) => value !== undefined);
      if (!first && context.entries.length === 0) return given;
      const text = splicer.seed?.(given, first?.name ?? '', context) ?? given;
      const known = text === given ? rootOf<N>(context.entries) : undefined;
      const root = known ?? readOnce(text, context, () => splicer.read(text, QUIET));
      const plan = planChanges(text, root, changes, splicer.abilities);
      clearNulls(plan, root, changes);
      const splices = [
        ...splicer.splices(text, root, plan, context),
        ...plan.dropped.flatMap((extent) => removalOfComments(text, extent)),
        ...plan.moved.flatMap(exchanges),
      ];
      const edited = applySplices(text, splices);
      context.onSpliced?.({ text, splices, edited });
      return edited;
    },
  };
}
