// A Variable's value is kept in its VariableState, in variable-state.ts: out of sight, so that printing shows no secret.
import type { Data } from '../model/data.js';
import type { Given } from '../schema/infer.js';
import { type Observable, PublicObservable } from './dispatch/observable.js';
import type { VariableState } from './variable-state.js';
import type { ConfigurationState } from './configuration-state.js';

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
  /** A value of this variable as it is stored and sent: plain data, in which that of a `v.custom` is its text. */
  toData(value: Given<T>): Data;
}

export class PublicVariable<T> extends PublicObservable<T> implements Variable<T> {
  readonly #state: ConfigurationState;
  readonly #variable: VariableState;

  constructor(state: ConfigurationState, variable: VariableState) {
    super(variable);
    this.#state = state;
    this.#variable = variable;
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Variable';
  }

  set(value: Given<T>, options?: SetOptions): void {
    this.#state.set(this.#variable, value, options);
  }

  toData(value: Given<T>): Data {
    return this.#variable.rules.encode(value);
  }

  reset(): void {
    this.#state.reset(this.#variable);
  }
}
