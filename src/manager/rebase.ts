// Keeps the unsaved sets of a list, record or object in step with its profile, member by member.
import type { Layer } from '../core/layers/layer.js';
import { RESET, type RuntimeLayer } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import { traceItems } from '../schema/lineage.js';
import { applyChanges, type Changes, hasMembers } from '../schema/members.js';
import { isCollection } from '../schema/type.js';

function highestIn(layers: readonly Layer[], variable: VariableState): unknown {
  return layers.findLast(({ values, locked }) => !locked && values.has(variable))?.values.get(variable)?.value;
}

function savingLayer(layers: readonly Layer[], { name }: VariableState): number {
  return layers.findIndex((layer) => layer.saves(name));
}

/** What shows through where the profile that it is saved to says nothing. */
export function valueBelow(layers: readonly Layer[], variable: VariableState): unknown {
  return highestIn(layers.slice(0, Math.max(savingLayer(layers, variable), 0)), variable) ?? variable.rules.default;
}

export function isGivenAbove(layers: readonly Layer[], variable: VariableState): boolean {
  return highestIn(layers.slice(savingLayer(layers, variable) + 1), variable) !== undefined;
}

/** What that profile says or, failing that, what shows through. */
function storedValue(layers: readonly Layer[], variable: VariableState): unknown {
  return layers[savingLayer(layers, variable)]?.values.get(variable)?.value ?? valueBelow(layers, variable);
}

/** Notes what a set is made from. Values for this run only are left out, or setting one for good would change nothing. */
export function noteBase(
  layers: readonly Layer[],
  variable: VariableState,
  runtime: RuntimeLayer,
  value: unknown,
): void {
  if (!isCollection(variable.rules)) return;
  if (runtime.latest === undefined) {
    const read = runtime.saved ?? highestIn(layers, variable) ?? variable.rules.default;
    runtime.base = value === RESET ? storedValue(layers, variable) : read;
    // A reload makes new objects, and the program still has the old ones while they are equal.
    if (runtime.base !== variable.value) traceItems(variable.rules, variable.value, runtime.base);
  }
  if (value !== RESET) traceItems(variable.rules, variable.value, value);
}

/** Makes what the program has changed since `from` on top of another value. Where that fails, its set stays whole. */
function moveSetsOnto({ rules }: VariableState, runtime: RuntimeLayer, from: unknown, onto: unknown): void {
  if (!hasMembers(rules) || runtime.latest === undefined) return;
  const moved = (to: unknown): unknown =>
    to === undefined || to === RESET ? to : (applyChanges(rules, { from, to }, onto) ?? to);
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
  const last = runtime.queued.findLast((set) => set.time <= time)?.value ?? runtime.base;
  const from = last === RESET ? valueBelow(layers, variable) : last;
  runtime.drop(time, { keep: 'transient' });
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
  const { base, unsaved, saved, transient, transientAt } = runtime;
  const unsavedWins = edit.losesToUnsaved || runtime.queued.length > 0 || runtime.unsavedAt > edit.time;
  runtime.drop(edit.time, { keep: unsavedWins ? 'unsaved' : undefined });
  if (!hasMembers(rules)) return;

  const now = storedValue(layers, variable);
  const theirs: Changes = { from: edit.before ?? valueBelow(layers, variable), to: now };
  const newBase = applyChanges(rules, theirs, base) ?? now;
  /** What is left of a set once they have made their changes, unless it then says only what `plain` does. */
  const rest = (value: unknown, plain: unknown): unknown => {
    const changed = value === undefined || value === RESET ? undefined : (applyChanges(rules, theirs, value) ?? value);
    return variable.same(changed, plain) ? undefined : changed;
  };
  if (unsavedWins) {
    moveSetsOnto(variable, runtime, base, newBase);
  } else {
    traceItems(rules, base, newBase);
    runtime.unsaved = rest(unsaved, newBase);
    runtime.base = newBase;
  }
  if (runtime.saved === undefined) runtime.saved = rest(saved, highestIn(layers, variable) ?? rules.default);
  if (runtime.transient === undefined) runtime.transient = rest(transient, now);
  if (runtime.transient !== undefined) runtime.transientAt = transientAt;
}
