// An operation is about the sets that were made before it was called, whatever is set or reverted until its turn.
import type { QueuedSet } from '../core/sets.js';
import type { Slot } from '../core/slot.js';

export function queueSet({ sets }: Slot, operation: object): void {
  if (sets) sets.queued = [...sets.queued, { operation, value: sets.unsaved, time: sets.unsavedAt }];
}

/** It is gone once an earlier save has stored it, or something has dropped it. */
export function queuedSet({ sets }: Slot, operation: object): QueuedSet | undefined {
  return sets?.queued.find((set) => set.operation === operation);
}

export function unqueueSet({ sets }: Slot, operation: object): void {
  if (sets) sets.queued = sets.queued.filter((set) => set.operation !== operation);
}
