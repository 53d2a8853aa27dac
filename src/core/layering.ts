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

/**
 * Falls back, step by step, until the group holds: to its last good values, then to ever lower layers, and then the
 * same without the sets that are saved or for this run only.
 */
function mend(store: Store, group: Branch, fresh: readonly Layer[], lastGood: (() => void) | undefined): void {
  const slots = group.slots();
  const checks = store.catalog.checked.filter(({ name }) => isWithin(name, group.name));
  const holdsAfter = (step: () => void): boolean => {
    step();
    for (const slot of slots) slot.resolve(store.layers);
    return checks.every((check) => !check.violation());
  };
  if (lastGood && holdsAfter(lastGood)) return;
  const firstToGo = store.layers.toReversed().sort((a, b) => Number(a.locked) - Number(b.locked));
  const holdsOnLowerLayers = (): boolean =>
    firstToGo.some((layer) => holdsAfter(() => copyReadings(undefined, layer, slots)));
  if (holdsOnLowerLayers()) return;

  const standing = slots.map(({ sets }) => sets);
  const startAgain = (sets: readonly (Sets | undefined)[]) => (): void => {
    store.layers.forEach((layer, index) => copyReadings(fresh[index], layer, slots));
    slots.forEach((slot, index) => store.putSets(slot, sets[index]));
  };
  const onlyUnsaved = standing.map((sets) => sets?.copy());
  for (const sets of onlyUnsaved) sets?.drop(store.clock, 'unsaved');
  if (holdsAfter(startAgain(onlyUnsaved)) || holdsOnLowerLayers()) return;
  // Not even the defaults hold, so there is nothing better than what the profiles say.
  holdsAfter(startAgain(standing));
}

/** Call it while the scheduler is held, so that all is in place before the first handler runs. */
export function relayer(store: Store, { layers, sameProfiles, edits }: Relayering): Outcome {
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
    const lastGood = (): void => {
      store.layers.forEach((layer, index) => copyReadings(old[index], layer, slots));
      for (const slot of slots) store.putSets(slot, undo.get(slot) ?? slot.sets);
    };
    outcome.problems.push(located(violation, slots, layers, old));
    for (const slot of slots) outcome.refused.add(slot);
    mend(store, group, layers, sameProfiles ? lastGood : undefined);
  }
  scheduler.tentative = false;
  store.tellFollowers();
  return outcome;
}
