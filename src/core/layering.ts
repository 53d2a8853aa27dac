// Puts new layers under a store as one commit, such that no handler sees values that break a group's check.
import { isWithin } from '../model/names.js';
import { inProfile, type Problem } from '../model/problem.js';
import type { Branch } from './branch.js';
import type { Layer } from './layer.js';
import type { Sets } from './sets.js';
import type { Slot } from './slot.js';
import type { Store } from './store.js';

export interface Relayering {
  /** From low to high. They are left as they are. */
  readonly layers: readonly Layer[];
  /** Whether they are new reads of the profiles in place, whose last good values may then stand in. */
  readonly sameProfiles: boolean;
  /** Changes to the runtime layer that come with them, and are undone if their group is refused. */
  readonly edits: ReadonlyMap<Slot, (sets: Sets) => void>;
  /** The variables that a save has just written. What their profile says of them is no outside edit to hold back. */
  readonly written?: ReadonlySet<Slot>;
}

export interface Outcome {
  readonly problems: Problem[];
  /** The variables of the groups that were refused. */
  readonly refused: Set<Slot>;
}

function copyReadings(from: Layer | undefined, to: Layer, slots: readonly Slot[]): void {
  for (const slot of slots) {
    const reading = from?.readings.get(slot);
    if (reading) to.readings.set(slot, reading);
    else to.readings.delete(slot);
  }
}

/** Says where a broken group was last changed: in the highest layer whose values for it are new. */
function located(violation: Problem, slots: readonly Slot[], layers: readonly Layer[], old: readonly Layer[]): Problem {
  for (const [index, { name, readings }] of [...layers.entries()].reverse()) {
    const isNew = (slot: Slot): boolean => !slot.same(readings.get(slot)?.value, old[index]?.readings.get(slot)?.value);
    const slot = slots.find(isNew);
    const { line, column } = (slot && readings.get(slot)) ?? {};
    if (slot) return inProfile({ ...violation, line, column }, name);
  }
  return violation;
}

/** Finds values for a group that breaks its check. Each attempt starts afresh, and leaves its values in place. */
class Fallback {
  readonly #slots: readonly Slot[];
  readonly #checks: readonly Branch[];
  readonly #standing: readonly (Sets | undefined)[];

  constructor(
    private readonly store: Store,
    group: Branch,
    private readonly fresh: Relayering,
    private readonly lastGood: { readonly layers: readonly Layer[]; readonly sets: ReadonlyMap<Slot, Sets> },
  ) {
    this.#slots = group.slots();
    this.#checks = store.catalog.checked.filter(({ name }) => isWithin(name, group.name));
    this.#standing = this.#slots.map(({ sets }) => sets);
  }

  /** An administrator's lock is the last thing to give way, as it is after a restart. */
  find(): void {
    const onlyUnsaved = this.#standing.map((sets) => sets?.copy());
    for (const sets of onlyUnsaved) sets?.drop(this.store.clock, 'unsaved');
    const holds =
      this.#toLastGood({ locksToo: false }) ||
      this.#toLowerLayers(this.#standing, { locksToo: false }) ||
      this.#toLowerLayers(onlyUnsaved, { locksToo: false }) ||
      this.#toSetsThatFitLocks(onlyUnsaved) ||
      this.#toLastGood({ locksToo: true }) ||
      this.#toLowerLayers(this.#standing, { locksToo: true }) ||
      this.#toLowerLayers(onlyUnsaved, { locksToo: true });
    // Not even the defaults hold, so there is nothing better than what the profiles say.
    if (!holds) this.#startAfresh(this.#standing);
  }

  #holds(): boolean {
    for (const slot of this.#slots) slot.resolve(this.store.layers);
    return this.#checks.every((check) => !check.violation());
  }

  #startAfresh(sets: readonly (Sets | undefined)[]): boolean {
    this.store.layers.forEach((layer, index) => copyReadings(this.fresh.layers[index], layer, this.#slots));
    this.#slots.forEach((slot, index) => this.store.putSets(slot, sets[index]));
    return this.#holds();
  }

  #toLastGood({ locksToo }: { locksToo: boolean }): boolean {
    if (!this.fresh.sameProfiles) return false;
    const { layers, sets } = this.lastGood;
    this.#startAfresh(this.#slots.map((slot, index) => sets.get(slot) ?? this.#standing[index]));
    for (const [index, layer] of this.store.layers.entries()) {
      const others = this.#slots.filter((slot) => !(this.fresh.written?.has(slot) && layer.saves(slot.name)));
      if (locksToo || !layer.locked) copyReadings(layers[index], layer, others);
    }
    return this.#holds();
  }

  #toLowerLayers(sets: readonly (Sets | undefined)[], { locksToo }: { locksToo: boolean }): boolean {
    const highestFirst = this.store.layers.toReversed();
    const open = highestFirst.filter(({ locked }) => !locked);
    const going = locksToo ? [...open, ...highestFirst.filter(({ locked }) => locked)] : open;
    const holdsWithout = (layer: Layer): boolean => {
      copyReadings(undefined, layer, this.#slots);
      return this.#holds();
    };
    return this.#startAfresh(sets) || going.some(holdsWithout);
  }

  /** Gives up only those unsaved sets that cannot stand beside the locked values. */
  #toSetsThatFitLocks(unsaved: readonly (Sets | undefined)[]): boolean {
    const isLocked = this.fresh.layers.some(
      ({ locked, readings }) => locked && this.#slots.some((slot) => readings.has(slot)),
    );
    if (!isLocked || !this.#toLowerLayers([], { locksToo: false })) return false;
    for (const [index, slot] of this.#slots.entries()) {
      this.store.putSets(slot, unsaved[index]);
      if (!this.#holds()) this.store.putSets(slot, undefined);
    }
    return this.#holds();
  }
}

/** Call it while the scheduler is held, so that all is in place before the first handler runs. */
export function relayer(store: Store, fresh: Relayering): Outcome {
  const { layers, sameProfiles, edits } = fresh;
  const { catalog, scheduler } = store;
  const old = sameProfiles ? store.layers : [];
  const outcome: Outcome = { problems: [], refused: new Set() };
  const undo = new Map<Slot, Sets>();
  for (const [slot, edit] of edits) {
    if (!slot.sets) continue;
    undo.set(slot, slot.sets.copy());
    edit(slot.sets);
    store.putSets(slot, slot.sets);
  }
  // Mending changes the layers, and the next reload must start from what the profiles really say.
  store.layers =
    catalog.checked.length === 0 ? layers : layers.map((layer) => ({ ...layer, readings: new Map(layer.readings) }));
  for (const slot of catalog.slots.values()) slot.resolve(store.layers);

  scheduler.tentative = true;
  for (const group of catalog.checked) {
    const violation = group.violation();
    if (!violation) continue;
    const slots = group.slots();
    outcome.problems.push(located(violation, slots, layers, old));
    for (const slot of slots) outcome.refused.add(slot);
    new Fallback(store, group, fresh, { layers: old, sets: undo }).find();
  }
  scheduler.tentative = false;
  store.tellFollowers();
  return outcome;
}
