// A Section's members and snapshot are kept in its SectionState, in section-state.ts.
import { type Observable, PublicObservable } from './dispatch/observable.js';
import type { ObservableState } from './dispatch/observable-state.js';

/** A whole group as one Observable. Its handlers run once for each commit. */
export interface Section<T> extends Observable<T> {
  /** A frozen snapshot to hold for one request. It is the same object until something in it changes. */
  readonly value: T;
  /** One object to hold for good, whose properties always read the current values. */
  readonly live: T;
}

export class PublicSection<T> extends PublicObservable<T> implements Section<T> {
  readonly #observable: { readonly live: object };

  constructor(observable: ObservableState & { readonly live: object }) {
    super(observable);
    this.#observable = observable;
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Section';
  }

  get live(): T {
    return this.#observable.live as T;
  }
}
