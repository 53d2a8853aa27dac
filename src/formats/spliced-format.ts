import type { Entry } from '../model/tree.js';
import type { EditContext, ParseContext, TextFormat } from './format.js';
import type { Abilities, Node, Plan } from './plan.js';
import { planChanges } from './planner.js';
import { applySplices, type Splice } from './splice.js';

/** The parts of a format that edits in place. */
export interface Splicer<N> extends Pick<TextFormat, 'id' | 'template' | 'hasRoot' | 'detectsTruncation'> {
  readonly abilities: Abilities<N>;
  /** Reads the text into a node that stands for the whole of it. */
  read(text: string, context: ParseContext): N;
  /** The text to edit in place of one that has nothing to add to. */
  seed?(text: string, firstName: string, context: EditContext): string | undefined;
  splices(text: string, root: N, plan: Plan<N>, context: EditContext): Splice[];
}

const QUIET: ParseContext = { report: () => undefined };

export function splicedFormat<N extends Node<N>>(splicer: Splicer<N>): TextFormat {
  /** The root of each tree that was handed out, so that an edit need not parse its text again. */
  const roots = new WeakMap<readonly Entry[], N>();
  return {
    id: splicer.id,
    template: splicer.template,
    hasRoot: splicer.hasRoot,
    detectsTruncation: splicer.detectsTruncation,
    parse(text, context) {
      const root = splicer.read(text, context);
      const entries = root.children ?? [];
      roots.set(entries, root);
      return entries;
    },
    edit(given, changes, context) {
      const first = changes.find(({ value }) => value !== undefined);
      if (!first && context.entries.length === 0) return given;
      const text = splicer.seed?.(given, first?.name ?? '', context) ?? given;
      const root = (text === given ? roots.get(context.entries) : undefined) ?? splicer.read(text, QUIET);
      return applySplices(text, splicer.splices(text, root, planChanges(root, changes, splicer.abilities), context));
    },
  };
}
