// An operation is about the sets that were made before it was called, whatever is set or reverted until its turn.
import type { QueuedSet } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';

export function queueSet({ runtime }: VariableState, operation: object): void {
  if (runtime?.unsaved === undefined) return;
  const { unsaved: value, unsavedAt: time, memberEdits } = runtime;
  runtime.queued = [...runtime.queued, { operation, value, time, memberEdits }];
}

/** It is gone once an earlier save has stored it, or something has dropped it. */
export function queuedSet({ runtime }: VariableState, operation: object): QueuedSet | undefined {
  return runtime?.queued.find((set) => set.operation === operation);
}

export function unqueueSet({ runtime }: VariableState, operation: object): void {
  if (!runtime) return;
  runtime.queued = runtime.queued.filter((set) => set.operation !== operation);
  for (const { operations } of runtime.layerEdits) operations.delete(operation);
}
