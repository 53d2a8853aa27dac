import { ConfigError, failure, problem, type Problem } from '../model/problem.js';
import { areEqualAndIntact, handedOut } from '../schema/instances.js';
import { detailsOf, explain } from '../schema/refusal.js';
import type { Rules, TypeName } from '../schema/type.js';
import type { Scheduler } from './dispatch/scheduler.js';
import type { RuntimeLayer } from './layers/runtime-layer.js';
import { UNREADABLE } from './dispatch/link.js';
import { ObservableState } from './dispatch/observable-state.js';

/** Holds a variable that has left its configuration, so that the usual set need not ask whether it has. */
const REMOVED = { name: '' };

const PLAIN: readonly TypeName[] = ['string', 'integer', 'number', 'boolean', 'enum'];

/** The group that a variable lies in, as far as the variable needs to know it. */
export interface EnclosingSection {
  readonly name: string;
  readonly scheduler: Scheduler;
  readonly parent: EnclosingSection | undefined;
  readonly guarded: boolean;
  touch(reshaped: string | undefined): void;
  violation(): Problem | undefined;
}

/** The inside of a Variable: where its value is kept. `resolve`, in layers/layer.ts, decides what that value is. */
export class VariableState extends ObservableState {
  /** The effective value, kept ready so that a read is one lookup. */
  value: unknown;
  /** The value before the change that is queued. */
  before: unknown;
  /** Made at the first set. */
  runtime: RuntimeLayer | undefined;
  /** The locked layer that holds this variable. */
  lockedBy: { readonly name: string } | undefined;
  /** Whether a group around it has a check, so that a set may have to be rolled back. */
  readonly guarded: boolean;
  /** Whether its value may be more than a string, a number or a boolean. Other variables take a shorter way. */
  readonly hasParts: boolean;

  constructor(
    name: string,
    readonly rules: Rules,
    readonly section: EnclosingSection,
  ) {
    super(name, section.scheduler);
    this.hasParts = !PLAIN.includes(rules.type);
    this.value = handedOut(rules, rules.default);
    this.guarded = section.guarded;
  }

  get isMissing(): boolean {
    return this.value === undefined && this.rules.required;
  }

  get isRemoved(): boolean {
    return this.lockedBy === REMOVED;
  }

  /** It keeps its last value, and loses its handlers. */
  markRemoved(): void {
    this.lockedBy = REMOVED;
    this.unlinkAll();
  }

  requireDeclared(): void {
    const { name } = this;
    if (this.isRemoved) throw failure('unknown-variable', `${name} is gone, as its extension has ended`, { name });
  }

  peek(): unknown {
    return this.isMissing ? UNREADABLE : this.value;
  }

  read(): unknown {
    if (this.isMissing) throw new ConfigError(this.missing());
    return this.value;
  }

  missing(): Problem {
    const { name, rules } = this;
    return problem('missing-value', `${name} is required, and no profile gives it; it must be ${rules.expected}`, {
      name,
      details: { rule: 'required' },
    });
  }

  override same(a: unknown, b: unknown): boolean {
    // Numbers have a comparison of their own, which the engine makes quicker than one that meets every type.
    if (typeof a === 'number' && typeof b === 'number') return a === b;
    if (a === b) return true;
    return typeof a === 'object' && typeof b === 'object' && areEqualAndIntact(this.rules, a, b);
  }

  /** Checks a value from code, and gives the one to keep. */
  accept(value: unknown): unknown {
    if (this.lockedBy) throw this.#locked(this.lockedBy);
    try {
      return this.rules.accept(value);
    } catch (thrown) {
      throw this.#invalid(value, thrown);
    }
  }

  /** Puts a value in place, and queues whoever follows it. */
  assign(value: unknown): void {
    const old = this.value;
    if (this.same(old, value)) return;
    if (!this.queued) this.before = old;
    this.value = this.hasParts ? handedOut(this.rules, value) : value;
    this.scheduler.enqueue(this);
    this.section.touch(old === undefined || value === undefined ? this.name : undefined);
  }

  // The errors are made apart, which keeps `accept` small enough for the engine to inline.
  #locked(layer: { readonly name: string }): ConfigError {
    this.requireDeclared();
    return failure('locked', `${this.name} is locked by this profile`, {
      name: this.name,
      profile: layer.name,
      details: { rule: 'locked' },
    });
  }

  #invalid(value: unknown, thrown: unknown): ConfigError {
    const { name, rules } = this;
    const hint = value === undefined ? '; to take a value away, use reset' : '';
    return failure('invalid-value', explain(thrown, name, value, rules.secret) + hint, {
      name,
      details: detailsOf(thrown, rules.secret),
    });
  }
}
