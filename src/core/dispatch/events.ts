import { EventEmitter } from 'eventemitter3';
import { failure } from '../../model/problem.js';
import type { Scheduler } from './scheduler.js';

type Listener<Payload> = (payload: Payload) => unknown;

/** eventemitter3, held to the rules of handlers: one that throws stops no other, and one that was removed never runs. */
export class Events<Payloads> {
  readonly #emitter = new EventEmitter();
  /** For each event, the guard that is registered in each listener's place. */
  readonly #guards = new Map<string, Map<unknown, Listener<never>>>();
  readonly #scheduler: () => Scheduler;

  constructor(events: readonly (keyof Payloads & string)[], scheduler: () => Scheduler) {
    for (const event of events) this.#guards.set(event, new Map());
    this.#scheduler = scheduler;
  }

  on<E extends keyof Payloads & string>(event: E, listener: Listener<Payloads[E]>): void {
    const guards = this.#guardsOf(event);
    if (typeof listener !== 'function') throw failure('invalid-use', `a listener of "${event}" must be a function`);
    if (guards.has(listener)) return;
    const guard = (payload: Payloads[E]): void => {
      if (guards.get(listener) !== guard) return;
      this.#scheduler().call(`the "${event}" event`, () => listener(payload), undefined, undefined);
    };
    guards.set(listener, guard);
    this.#emitter.on(event, guard);
  }

  off<E extends keyof Payloads & string>(event: E, listener: Listener<Payloads[E]>): void {
    const guards = this.#guardsOf(event);
    const guard = guards.get(listener) as Listener<unknown> | undefined;
    if (guard) this.#emitter.off(event, guard);
    guards.delete(listener);
  }

  isHeard(event: keyof Payloads & string): boolean {
    return this.#guardsOf(event).size > 0;
  }

  emit<E extends keyof Payloads & string>(event: E, payload: Payloads[E]): void {
    this.#emitter.emit(event, payload);
  }

  clear(): void {
    this.#emitter.removeAllListeners();
    for (const guards of this.#guards.values()) guards.clear();
  }

  #guardsOf(event: string): Map<unknown, Listener<never>> {
    const guards = this.#guards.get(event);
    if (guards) return guards;
    throw failure(
      'invalid-use',
      `there is no "${event}" event; there is "${[...this.#guards.keys()].join('" and "')}"`,
    );
  }
}
