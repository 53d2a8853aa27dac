// A Variable's value is kept in its VariableState, in variable-state.ts: out of sight, so that printing shows no secret.
import type { Data } from '../model/data.js';
import { failure } from '../model/problem.js';
import { WeakValues } from '../model/weak-values.js';
import type { Given } from '../schema/infer.js';
import type { MemberKey, MemberOf } from '../schema/infer-member.js';
import { detailsOf, explain } from '../schema/refusal.js';
import { MemberState } from './member-state.js';
import { type Observable, PublicObservable } from './dispatch/observable.js';
import { type ProfileName, refuseOtherWord } from './layers/layer-choice.js';
import type { VariableState } from './variable-state.js';
import type { ConfigurationState } from './configuration-state.js';

/** The options of `set`. */
export interface SetOptions {
  /** With `false` the set is for this run only: it is never saved, and outlasts `revert`, `use` and `restore`. */
  readonly persist?: boolean;
  /**
   * The profile to change, in place of the last writable one. A higher layer still wins.
   * @example config.set('Editor.tabSize', 4, { to: userFile });
   */
  readonly to?: ProfileName;
}

/** The options of `reset`. */
export interface ResetOptions {
  /** The profile to take the value out of, in place of the last writable one. */
  readonly from?: ProfileName;
}

/** One setting, which can be read, followed and changed. */
export interface Variable<T> extends Observable<T> {
  /** Changes the value, and calls the handlers before it returns. An invalid value throws and changes nothing. */
  set(value: Given<T>, options?: SetOptions): void;
  /** Takes the value out of one profile. A higher layer still wins. */
  reset(options: ResetOptions | undefined): void;
  /** Falls back at once to the layers below the writable profile, and leaves that profile at the next save. */
  reset(): void;
  /**
   * One entry of a record, field of an object, member of a json value or item of a keyed list, as a Variable: the same
   * object each time. The key is taken as it is, dots and all. Its `set` and `reset` write only that member.
   * @example config.find('Zoom.byHost').member('example.org').set(1.5);
   */
  member<V, const K extends MemberKey<V>>(this: { readonly value: V }, key: K): Variable<MemberOf<V, K>>;
  /** A value of this variable as it is stored and sent: plain data, in which that of a `v.custom` is its text. A bad one throws. */
  toData(value: Given<T>): Data;
}

/** `whole` with the member replaced, if that is a value of the variable. */
function validWith(member: MemberState, value: unknown, whole: unknown): unknown {
  try {
    return member.variable.rules.accept(member.wholeWith(value, whole));
  } catch {
    return undefined;
  }
}

/** What each member was taken from, which must last as long, or the same keys would give another object. */
const holders = new WeakMap<object, object>();

/** What a whole variable and a member of one have in common. Each has a `set` of its own, which keeps the usual one short. */
abstract class VariableOrMember<T> extends PublicObservable<T> implements Variable<T> {
  readonly #state: ConfigurationState;
  readonly #variable: VariableState | MemberState;
  #members: WeakValues<unknown, VariableOrMember<unknown>> | undefined;

  constructor(state: ConfigurationState, variable: VariableState | MemberState) {
    super(variable);
    this.#state = state;
    this.#variable = variable;
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Variable';
  }

  abstract set(value: Given<T>, options?: SetOptions): void;

  abstract reset(options?: ResetOptions): void;

  member<V, const K extends MemberKey<V>>(key: K): Variable<MemberOf<V, K>> {
    this.#members ??= new WeakValues();
    const member = this.#members.obtain(key, () => {
      const made = new PublicMember<unknown>(this.#state, new MemberState(this.#variable, key));
      holders.set(made, this);
      return made;
    });
    return member as Variable<MemberOf<V, K>>;
  }

  toData(value: Given<T>): Data {
    const { name, rules } = this.#variable;
    try {
      return rules.encode(rules.accept(value));
    } catch (thrown) {
      const { secret } = this.#variable instanceof MemberState ? this.#variable.variable.rules : rules;
      throw failure('invalid-value', explain(thrown, name, value, secret), {
        name,
        details: detailsOf(thrown, secret),
      });
    }
  }
}

export class PublicVariable<T> extends VariableOrMember<T> {
  readonly #state: ConfigurationState;
  readonly #variable: VariableState;

  constructor(state: ConfigurationState, variable: VariableState) {
    super(state, variable);
    this.#state = state;
    this.#variable = variable;
  }

  set(value: Given<T>, options?: SetOptions): void {
    this.#state.set(this.#variable, value, options);
  }

  reset(options?: ResetOptions): void {
    this.#state.reset(this.#variable, options);
  }
}

export class PublicMember<T> extends VariableOrMember<T> {
  readonly #state: ConfigurationState;
  readonly #member: MemberState;

  constructor(state: ConfigurationState, member: MemberState) {
    super(state, member);
    this.#state = state;
    this.#member = member;
  }

  reset(options?: ResetOptions): void {
    refuseOtherWord(options, 'reset');
    const from = options?.from;
    const member = this.#member;
    const { variable } = member;
    if (from !== undefined) {
      const layer = this.#state.choose(variable, from);
      const below = variable.rules.merge ? member.within(layer.below) : undefined;
      if (member.within(layer.value) === undefined) return;
      const how = { to: from, byField: true, of: { member, isReset: true } };
      this.#state.set(variable, member.wholeWith(below, layer.value), how);
      return;
    }
    // Without `merge` nothing shows through a value, so the member just goes.
    const below = variable.rules.merge ? member.within(this.#state.valueAfterReset(variable)) : undefined;
    if (member.within(variable.value) !== undefined) this.#putForGood(member, below, { isReset: true });
  }

  set(value: Given<T>, options?: SetOptions): void {
    refuseOtherWord(options, 'set');
    const member = this.#member;
    const { name, variable } = member;
    if (value === undefined)
      throw failure('invalid-value', `${name} must be given; to take a value away, use reset`, {
        name,
        details: { rule: 'required' },
      });
    if (options?.to !== undefined) {
      const whole = member.wholeWith(value, this.#state.choose(variable, options.to).value);
      this.#state.set(variable, whole, { ...options, byField: true, of: { member, isReset: false } });
    } else if (options?.persist !== false) this.#putForGood(member, value);
    else this.#state.set(variable, member.wholeWith(value, variable.value), { persist: false, byField: true });
  }

  /** The other members that were set for this run only stay so, unless the value is not valid without them. */
  #putForGood(member: MemberState, value: unknown, { isReset = false } = {}): void {
    const state = this.#state;
    const { variable } = member;
    const shown = member.wholeWith(value, variable.value);
    const from = state.lastingValue(variable);
    const lasting = from === variable.value ? undefined : validWith(member, value, from);
    const options = { byField: true, of: { member, isReset } };
    if (lasting === undefined) {
      state.set(variable, shown, options);
      return;
    }
    state.batch(() => {
      state.set(variable, lasting, options);
      if (!variable.same(lasting, variable.accept(shown)))
        state.set(variable, shown, { persist: false, byField: true });
    });
  }
}
