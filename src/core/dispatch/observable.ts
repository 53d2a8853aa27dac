import { failure } from '../../model/problem.js';
import type { Link } from './link.js';
import type { ObservableState } from './observable-state.js';

/** Something that is told when an Observable changes. */
export interface Observer<T = unknown> {
  /** Called after each change, with the Observable that changed. */
  update(observable: Observable<T>): unknown;
}

/** The options of `subscribe` and `onChange`. */
export interface SubscribeOptions {
  /** An `AbortSignal` that unsubscribes. */
  readonly signal?: {
    readonly aborted: boolean;
    addEventListener(type: 'abort', listener: () => void): void;
    removeEventListener(type: 'abort', listener: () => void): void;
  };
}

/** A value that can be followed. Handlers run synchronously, in the order of attachment, and only on a real change. */
export interface Observable<T> {
  /** The dotted name. */
  readonly name: string;
  /** The current value. */
  readonly value: T;
  /** Calls `observer.update(this)` after each change. Attaching an observer twice attaches it once. */
  attach(observer: Observer<T>): void;
  /** Stops calling the observer, even in the round under way. */
  detach(observer: Observer<T>): void;
  /**
   * Calls `handler` at once and after each change. Returns the function that unsubscribes.
   * @example const stop = level.subscribe((value, previous) => console.log(previous, '->', value));
   */
  subscribe(handler: (value: T, previous: T | undefined) => unknown, options?: SubscribeOptions): () => void;
  /** Calls `handler` after each change only. Returns the function that unsubscribes. */
  onChange(handler: (value: T, previous: T) => unknown, options?: SubscribeOptions): () => void;
}

/** What a program is given for an ObservableState. It holds no value in a property, so printing it shows no secret. */
export class PublicObservable<T> implements Observable<T> {
  readonly name: string;
  readonly #observable: ObservableState;
  #observers: Map<Observer<T>, Link> | undefined;

  static stateOf(observable: object): ObservableState | undefined {
    return #observable in observable ? observable.#observable : undefined;
  }

  /** Puts `around` about each call of an attached observer. It does nothing to an Observable of the user's own. */
  static wrap(observable: object, observer: Observer, around: (update: () => unknown) => unknown): void {
    const link = #observers in observable ? observable.#observers?.get(observer) : undefined;
    const update = link?.handler;
    if (link && update) link.handler = () => around(() => update(undefined, undefined));
  }

  constructor(observable: ObservableState) {
    this.name = observable.name;
    this.#observable = observable;
  }

  get value(): T {
    return this.#observable.read() as T;
  }

  attach(observer: Observer<T>): void {
    if (typeof observer.update !== 'function') throw failure('invalid-use', 'an observer needs an update method');
    this.#observers ??= new Map();
    if (this.#observers.has(observer)) return;
    this.#observers.set(
      observer,
      this.#observable.link(() => observer.update(this), { pulls: true }),
    );
  }

  detach(observer: Observer<T>): void {
    const link = this.#observers?.get(observer);
    if (link) this.#observable.unlink(link);
    this.#observers?.delete(observer);
  }

  subscribe(handler: (value: T, previous: T | undefined) => unknown, options?: SubscribeOptions): () => void {
    if (options?.signal?.aborted) return this.onChange(handler, options);
    const { value } = this;
    const { scheduler } = this.#observable;
    const unsubscribe = this.onChange(handler, options);
    scheduler.hold(() => scheduler.call(this.name, handler, value, undefined));
    return unsubscribe;
  }

  onChange(handler: (value: T, previous: T) => unknown, { signal }: SubscribeOptions = {}): () => void {
    if (typeof handler !== 'function') throw failure('invalid-use', `a handler of ${this.name} must be a function`);
    const link = this.#observable.link(handler as Link['handler']);
    const unsubscribe = (): void => {
      this.#observable.unlink(link);
      signal?.removeEventListener('abort', unsubscribe);
    };
    if (signal?.aborted) unsubscribe();
    else signal?.addEventListener('abort', unsubscribe);
    return unsubscribe;
  }
}
