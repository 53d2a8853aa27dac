import type { Given } from '../schema/infer.js';
import { type Observable, SubjectObservable } from './observable.js';
import type { Slot } from './slot.js';
import type { Store } from './store.js';

/** The options of `set`. */
export interface SetOptions {
  /** With `false` the set is for this run only: it is never saved, and outlasts `revert`, `use` and `restore`. */
  readonly persist?: boolean;
}

/** One setting, which can be read, followed and changed. */
export interface Variable<T> extends Observable<T> {
  /** Changes the value, and calls the handlers before it returns. An invalid value throws and changes nothing. */
  set(value: Given<T>, options?: SetOptions): void;
  /** Falls back at once to the layers below the writable profile, and leaves that profile at the next save. */
  reset(): void;
}

export class SlotVariable<T> extends SubjectObservable<T> implements Variable<T> {
  readonly #store: Store;
  readonly #slot: Slot;

  constructor(store: Store, slot: Slot) {
    super(slot);
    this.#store = store;
    this.#slot = slot;
  }

  set(value: Given<T>, options?: SetOptions): void {
    this.#store.set(this.#slot, value, options?.persist !== false);
  }

  reset(): void {
    this.#store.reset(this.#slot);
  }
}
