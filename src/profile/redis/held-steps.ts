import type { Revision, Step } from './layout.js';

/**
 * Published saves that may be another database's. Channels are common to a server, and a copy of the hash has the same
 * revision, so a step is ours only if it leads to the revision that our own database holds.
 */
export class HeldSteps {
  /** By the revision that each leads to, whose token is random. */
  readonly #steps = new Map<string, Step>();

  get isEmpty(): boolean {
    return this.#steps.size === 0;
  }

  add(step: Step): void {
    this.#steps.set(step.to.text, step);
  }

  clear(): void {
    this.#steps.clear();
  }

  /** Whether the step to `stored` may still come: the reply that told of it took another connection. */
  isAwaiting(known: Revision, stored: Revision): boolean {
    const isAhead = stored.history === known.history && stored.count > known.count;
    return isAhead && [...this.#steps.values()].every(({ to }) => to.count < stored.count);
  }

  /** The steps from the one revision to the other, or nothing if one is missing. */
  between(known: Revision, stored: Revision): Step[] | undefined {
    if (stored.text === '') return undefined;
    const path: Step[] = [];
    let at = stored.text;
    while (at !== known.text) {
      const step = this.#steps.get(at);
      // Anyone may publish, even a circle.
      if (!step || path.length === this.#steps.size) return undefined;
      path.push(step);
      at = step.from;
    }
    return path.reverse();
  }
}
