import { type Observable, SubjectObservable } from './observable.js';
import type { Subject } from './subject.js';

/** A whole group as one Observable. Its handlers run once for each commit. */
export interface Section<T> extends Observable<T> {
  /** A frozen snapshot to hold for one request. It is the same object until something in it changes. */
  readonly value: T;
  /** One object to hold for good, whose properties always read the current values. */
  readonly live: T;
}

export class SubjectSection<T> extends SubjectObservable<T> implements Section<T> {
  readonly #subject: { readonly live: object };

  constructor(subject: Subject & { readonly live: object }) {
    super(subject);
    this.#subject = subject;
  }

  get live(): T {
    return this.#subject.live as T;
  }
}
