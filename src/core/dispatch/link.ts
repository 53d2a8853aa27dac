// What the scheduler and the observables both know.

/** Stands for a value that cannot be read, because a required variable has none. No handler is called with it. */
export const UNREADABLE: unique symbol = Symbol('unreadable');

/** No value is a symbol, and asking for the type is quicker than comparing values of any type. */
export function isUnreadable(value: unknown): value is typeof UNREADABLE {
  return typeof value === 'symbol';
}

/** One handler on one observable. The links form a list, so attaching and detaching cost the same however many there are. */
export interface Link {
  /** Counts up, and so gives the order of attachment across observables. */
  readonly order: number;
  /** The round in which it was attached. It already knows that round's value. */
  readonly round: number;
  /** Whether the handler reads the observable itself, and so sees the current value rather than the round's. */
  readonly pulls: boolean;
  /** Whether the handler follows only a part of the value and compares that itself, which is cheaper than the whole. */
  readonly filters: boolean;
  /** Gone once detached. */
  handler: ((value: unknown, previous: unknown) => unknown) | undefined;
  /** The last value that the handler saw. */
  seen: unknown;
  previous: Link | undefined;
  /** Kept after detaching, so that a round which stands on this link can go on. */
  next: Link | undefined;
}

/** An observable, as the scheduler sees it. */
export interface Dispatchable {
  readonly name: string;
  /** Its first handler. */
  readonly first: Link | undefined;
  /** Whether it waits in the scheduler's queue, which is linked through `nextQueued`. */
  queued: boolean;
  nextQueued: Dispatchable | undefined;
  /** The current value, or `UNREADABLE`. */
  peek(): unknown;
  same(a: unknown, b: unknown): boolean;
}
