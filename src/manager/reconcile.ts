// Settles the sets from code against what happens in their profile: for the whole variable, or member by member.
import type { EditOptions } from '../core/configuration-state.js';
import { givenBy, type Layer, valueIn } from '../core/layers/layer.js';
import { RESET, type RuntimeLayer } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import { firstGiven } from '../model/data.js';
import { traceItems } from '../schema/parts/lineage.js';
import { applyChanges, type Changes, hasMembers } from '../schema/parts/members.js';
import { withChanges } from '../schema/parts/partial.js';

function unlocked(layers: readonly Layer[]): Layer[] {
  return layers.filter(({ locked }) => !locked);
}

/** The layers that are not locked: those below the one that a variable is saved to, that one, and those above. */
function around(layers: readonly Layer[], { name }: VariableState): Record<'below' | 'own' | 'above', Layer[]> {
  const open = unlocked(layers);
  const at = open.findIndex((layer) => layer.saves(name));
  if (at < 0) return { below: [], own: [], above: open };
  return { below: open.slice(0, at), own: open.slice(at, at + 1), above: open.slice(at + 1) };
}

/** What shows through the profile that it is saved to. With `said`, what it would be if that profile said so. */
export function valueBelow(layers: readonly Layer[], variable: VariableState, said?: unknown): unknown {
  return valueIn(variable, around(layers, variable).below, said);
}

export function valuesAbove(layers: readonly Layer[], variable: VariableState): unknown[] {
  return around(layers, variable).above.map((layer) => givenBy(variable, layer)?.value);
}

export function isGivenAbove(layers: readonly Layer[], variable: VariableState): boolean {
  return around(layers, variable).above.some(({ values }) => values.has(variable));
}

/** What that profile says, with what shows through it. */
function storedValue(layers: readonly Layer[], variable: VariableState): unknown {
  const { below, own } = around(layers, variable);
  return valueIn(variable, [...below, ...own]);
}

/** Notes what a set is made from. Values for this run only are left out, or setting one for good would change nothing. */
export function noteBase(
  layers: readonly Layer[],
  variable: VariableState,
  value: unknown,
  options?: EditOptions,
): void {
  const { rules, runtime, hasParts } = variable;
  if (!hasParts || !runtime) return;
  const lasting = (): unknown => valueIn(variable, unlocked(layers), runtime.saved);
  const isFirst = runtime.latest === undefined;
  if (isFirst) {
    runtime.base = value === RESET ? storedValue(layers, variable) : lasting();
    // A reload makes new objects, and the program still has the old ones while they are equal.
    if (runtime.base !== variable.value) traceItems(rules, variable.value, runtime.base);
  } else if (rules.merge) {
    // What other layers have changed since shows in this value, and is no change of the program's.
    moveSetsOnto(variable, runtime, runtime.base, lasting());
  }
  if (options?.persist !== false) runtime.byField = (isFirst || runtime.byField) && options?.byField === true;
  if (isFirst || value === RESET) runtime.memberEdits = [];
  if (options?.of && (options.of.isReset ? rules.merge : isGivenAbove(layers, variable))) {
    const { member, isReset } = options.of;
    const others = runtime.memberEdits.filter((edit) => edit.member !== member || edit.isReset !== isReset);
    runtime.memberEdits = [...others, { member, isReset, value: member.within(value) }];
  }
  if (value !== RESET) traceItems(rules, variable.value, value);
}

/** Makes what the program has changed since `from` on top of another value. Where that fails, its set stays whole. */
function moveSetsOnto({ rules }: VariableState, runtime: RuntimeLayer, from: unknown, onto: unknown): void {
  const { byField } = runtime;
  if (!hasMembers(rules, { byField }) || runtime.latest === undefined) return;
  const moved = (to: unknown): unknown =>
    to === undefined || to === RESET ? to : firstGiven(applyChanges(rules, { from, to, byField }, onto), to);
  traceItems(rules, from, onto);
  runtime.unsaved = moved(runtime.unsaved);
  runtime.queued = runtime.queued.map((set) => ({ ...set, value: moved(set.value) }));
  runtime.base = onto;
}

/** Drops the sets made up to `time`, but for those of this run only. Of a later one, what was changed after that stays. */
export function dropEarlierSets(
  layers: readonly Layer[],
  variable: VariableState,
  runtime: RuntimeLayer,
  time: number,
): void {
  const last = firstGiven(runtime.queued.findLast((set) => set.time <= time)?.value, runtime.base);
  const from = last === RESET ? valueBelow(layers, variable) : last;
  runtime.drop(time, { keep: 'transient' });
  runtime.layerEdits = runtime.layerEdits.filter((edit) => edit.time > time);
  moveSetsOnto(variable, runtime, from, storedValue(layers, variable));
}

/** Someone else's change of a variable in the profile that it is saved to. */
export interface OutsideEdit {
  /** What the profile was believed to say, or `undefined` for nothing. */
  readonly before: unknown;
  /** The sets up to this time are older than it. */
  readonly time: number;
  /** Whether unsaved sets beat it all the same. */
  readonly losesToUnsaved: boolean;
}

/** The latest change wins: of the whole variable or, where it has members, of each. */
export function takeOutsideEdit(
  layers: readonly Layer[],
  variable: VariableState,
  runtime: RuntimeLayer,
  edit: OutsideEdit,
): void {
  const { rules } = variable;
  const { base, byField, unsaved, saved, transient, transientAt } = runtime;
  const unsavedWins = edit.losesToUnsaved || runtime.queued.length > 0 || runtime.unsavedAt > edit.time;
  runtime.drop(edit.time, { keep: unsavedWins ? 'unsaved' : undefined });
  if (!hasMembers(rules, { byField })) return;

  const now = storedValue(layers, variable);
  // Without the unsaved edits that named this profile, which are not theirs.
  const said = around(layers, variable).own[0]?.values.get(variable)?.value;
  const to = valueBelow(layers, variable, said);
  const theirs: Changes = { from: valueBelow(layers, variable, edit.before), to, byField };
  const newBase = firstGiven(applyChanges(rules, theirs, base), now);
  /** What is left of a set once they have made their changes, unless it then says only what `plain` does. */
  const rest = (value: unknown, plain: unknown): unknown => {
    if (value === undefined || value === RESET) return undefined;
    const changed = firstGiven(applyChanges(rules, theirs, value), value);
    return variable.same(changed, plain) ? undefined : changed;
  };
  if (unsavedWins) {
    moveSetsOnto(variable, runtime, base, newBase);
  } else {
    traceItems(rules, base, newBase);
    runtime.unsaved = rest(unsaved, newBase);
    runtime.base = newBase;
  }
  if (runtime.saved === undefined && saved !== undefined) {
    runtime.saved = rules.merge
      ? withChanges(rules, theirs, saved, now)
      : rest(saved, valueIn(variable, unlocked(layers)));
  }
  if (runtime.transient === undefined) runtime.transient = rest(transient, now);
  if (runtime.transient !== undefined) runtime.transientAt = transientAt;
}
