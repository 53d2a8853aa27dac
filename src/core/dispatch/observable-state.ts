import type { Dispatchable, Link } from './link.js';
import type { Scheduler } from './scheduler.js';

let attachments = 0;

/** The inside of an Observable: a value, and the handlers that follow it. */
export abstract class ObservableState implements Dispatchable {
  first: Link | undefined;
  #last: Link | undefined;
  queued = false;
  nextQueued: Dispatchable | undefined;

  constructor(
    readonly name: string,
    readonly scheduler: Scheduler,
  ) {}

  abstract peek(): unknown;

  /** The current value. Throws where `peek` gives `UNREADABLE`. */
  abstract read(): unknown;

  same(a: unknown, b: unknown): boolean {
    return a === b;
  }

  link(handler: Link['handler'], { pulls = false, filters = false } = {}): Link {
    const { round } = this.scheduler;
    const previous = this.#last;
    const link: Link = {
      order: attachments++,
      round,
      pulls,
      filters,
      handler,
      seen: this.peek(),
      previous,
      next: undefined,
    };
    if (previous) previous.next = link;
    else this.first = link;
    this.#last = link;
    return link;
  }

  unlinkAll(): void {
    while (this.first) this.unlink(this.first);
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
