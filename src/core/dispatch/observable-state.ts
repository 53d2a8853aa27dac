import type { Scheduler } from './scheduler.js';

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
  /** Gone once detached. */
  handler: ((value: unknown, previous: unknown) => unknown) | undefined;
  /** The last value that the handler saw. */
  seen: unknown;
  previous: Link | undefined;
  /** Kept after detaching, so that a round which stands on this link can go on. */
  next: Link | undefined;
}

let attachments = 0;

/** The inside of an Observable: a value, and the handlers that follow it. */
export abstract class ObservableState {
  first: Link | undefined;
  #last: Link | undefined;
  /** Whether it waits in the scheduler's queue, which is linked through `nextQueued`. */
  queued = false;
  nextQueued: ObservableState | undefined;

  constructor(
    readonly name: string,
    readonly scheduler: Scheduler,
  ) {}

  /** The current value, or `UNREADABLE`. */
  abstract peek(): unknown;

  /** The current value. Throws where `peek` gives `UNREADABLE`. */
  abstract read(): unknown;

  same(a: unknown, b: unknown): boolean {
    return a === b;
  }

  link(handler: Link['handler'], pulls = false): Link {
    const { round } = this.scheduler;
    const previous = this.#last;
    const link: Link = { order: attachments++, round, pulls, handler, seen: this.peek(), previous, next: undefined };
    if (previous) previous.next = link;
    else this.first = link;
    this.#last = link;
    return link;
  }

  unlink(link: Link): void {
    if (!link.handler) return;
    link.handler = undefined;
    if (link.previous) link.previous.next = link.next;
    else this.first = link.next;
    if (link.next) link.next.previous = link.previous;
    else this.#last = link.previous;
  }
}
