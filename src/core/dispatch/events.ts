import { failure } from '../../model/problem.js';
import type { Scheduler } from './scheduler.js';

type Listener<Payload> = (payload: Payload) => unknown;

/** Events, held to the rules of handlers: one that throws stops no other, and one that was removed never runs. */
export class Events<Payloads> {
  /** For each event, the guard that is called in each listener's place. */
  readonly #guards = new Map<string, Map<unknown, Listener<unknown>>>();
  readonly #scheduler: () => Scheduler;

  constructor(events: readonly (keyof Payloads & string)[], scheduler: () => Scheduler) {
    for (const event of events) this.#guards.set(event, new Map());
    this.#scheduler = scheduler;
  }

  on<E extends keyof Payloads & string>(event: E, listener: Listener<Payloads[E]>): void {
    const guards = this.#guardsOf(event);
    if (typeof listener !== 'function') throw failure('invalid-use', `a listener of "${event}" must be a function`);
    if (guards.has(listener)) return;
    const guard = (payload: unknown): void => {
      if (guards.get(listener) !== guard) return;
      this.#scheduler().call(`the "${event}" event`, () => listener(payload as Payloads[E]), undefined, undefined);
    };
    guards.set(listener, guard);
  }

  off<E extends keyof Payloads & string>(event: E, listener: Listener<Payloads[E]>): void {
    this.#guardsOf(event).delete(listener);
  }

  isHeard(event: keyof Payloads & string): boolean {
    return this.#guardsOf(event).size > 0;
  }

  emit<E extends keyof Payloads & string>(event: E, payload: Payloads[E]): void {
    // A copy, so that a listener which is added meanwhile waits for the next event.
    for (const guard of [...this.#guardsOf(event).values()]) guard(payload);
  }

  clear(): void {
    for (const guards of this.#guards.values()) guards.clear();
  }

  #guardsOf(event: string): Map<unknown, Listener<unknown>> {
    const guards = this.#guards.get(event);
    if (guards) return guards;
    throw failure(
      'invalid-use',
      `there is no "${event}" event; there is "${[...this.#guards.keys()].join('" and "')}"`,
    );
  }
}
