// Keeps the unsaved sets of a list, record or object in step with its profile, member by member.
import type { Layer } from '../core/layer.js';
import { RESET, type Sets } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import { traceItems } from '../schema/lineage.js';
import { applyChanges, type Changes, hasMembers } from '../schema/members.js';
import { isCollection } from '../schema/type.js';

function highestIn(layers: readonly Layer[], slot: Slot): unknown {
  return layers.findLast(({ readings, locked }) => !locked && readings.has(slot))?.readings.get(slot)?.value;
}

function savingLayer(layers: readonly Layer[], { name }: Slot): number {
  return layers.findIndex((layer) => layer.saves(name));
}

/** What shows through where the profile that it is saved to says nothing. */
export function valueBelow(layers: readonly Layer[], slot: Slot): unknown {
  return highestIn(layers.slice(0, Math.max(savingLayer(layers, slot), 0)), slot) ?? slot.rules.default;
}

export function isGivenAbove(layers: readonly Layer[], slot: Slot): boolean {
  return highestIn(layers.slice(savingLayer(layers, slot) + 1), slot) !== undefined;
}

/** What that profile says or, failing that, what shows through. */
export function storedValue(layers: readonly Layer[], slot: Slot): unknown {
  return layers[savingLayer(layers, slot)]?.readings.get(slot)?.value ?? valueBelow(layers, slot);
}

/** Notes what a set is made from. Values for this run only are left out, or setting one for good would change nothing. */
export function noteBase(layers: readonly Layer[], slot: Slot, sets: Sets, value: unknown): void {
  if (!isCollection(slot.rules)) return;
  if (sets.latest === undefined) {
    const read = sets.saved ?? highestIn(layers, slot) ?? slot.rules.default;
    sets.base = value === RESET ? storedValue(layers, slot) : read;
    // A reload makes new objects, and the program still has the old ones while they are equal.
    if (sets.base !== slot.value) traceItems(slot.rules, slot.value, sets.base);
  }
  if (value !== RESET) traceItems(slot.rules, slot.value, value);
}

/** Makes what the program has changed since `from` on top of another value. Where that fails, its set stays whole. */
export function moveSetsOnto({ rules }: Slot, sets: Sets, from: unknown, onto: unknown): void {
  if (!hasMembers(rules) || sets.latest === undefined) return;
  const moved = (to: unknown): unknown =>
    to === undefined || to === RESET ? to : (applyChanges(rules, { from, to }, onto) ?? to);
  traceItems(rules, from, onto);
  sets.unsaved = moved(sets.unsaved);
  sets.queued = sets.queued.map((set) => ({ ...set, value: moved(set.value) }));
  sets.base = onto;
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
export function takeOutsideEdit(layers: readonly Layer[], slot: Slot, sets: Sets, edit: OutsideEdit): void {
  const { rules } = slot;
  const { base, unsaved, saved, transient, transientAt } = sets;
  const unsavedWins = edit.losesToUnsaved || sets.queued.length > 0 || sets.unsavedAt > edit.time;
  sets.drop(edit.time, unsavedWins ? 'unsaved' : undefined);
  if (!hasMembers(rules)) return;

  const now = storedValue(layers, slot);
  const theirs: Changes = { from: edit.before ?? valueBelow(layers, slot), to: now };
  const newBase = applyChanges(rules, theirs, base) ?? now;
  /** What is left of a set once they have made their changes, unless it then says only what `plain` does. */
  const rest = (value: unknown, plain: unknown): unknown => {
    const changed = value === undefined || value === RESET ? undefined : (applyChanges(rules, theirs, value) ?? value);
    return slot.same(changed, plain) ? undefined : changed;
  };
  if (unsavedWins) {
    moveSetsOnto(slot, sets, base, newBase);
  } else {
    traceItems(rules, base, newBase);
    sets.unsaved = rest(unsaved, newBase);
    sets.base = newBase;
  }
  if (sets.saved === undefined) sets.saved = rest(saved, highestIn(layers, slot) ?? rules.default);
  if (sets.transient === undefined) sets.transient = rest(transient, now);
  if (sets.transient !== undefined) sets.transientAt = transientAt;
}
