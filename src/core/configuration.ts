import type { ProblemHandler } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import type { Given, Name, SectionName, Sections, Values } from '../schema/infer.js';
import { changesIn, type ValueChange } from './changes.js';
import { Events } from './events.js';
import { inspect, type Inspection } from './inspection.js';
import { type Section, SubjectSection } from './section.js';
import type { Slot } from './slot.js';
import { Store } from './store.js';
import type { Subject } from './subject.js';
import { type SetOptions, SlotVariable, type Variable } from './variable.js';

/** The options of a Configuration. */
export interface ConfigurationOptions {
  /** Receives trouble, such as a handler that throws. By default each problem is a line on the console. */
  readonly onProblem?: ProblemHandler;
  /** @internal The inside of a mirror, in place of a new store. */
  readonly store?: Store;
}

/**
 * Observable variables by dotted name. A ProfileManager fills one from files; made directly, it lives in memory.
 * @example
 * const config = new Configuration({ App: { port: v.integer({ default: 80 }) } });
 * config.find('App.port').subscribe((port) => console.log(port));
 * config.set('App.port', 8080);
 */
export class Configuration<S extends Schema | undefined = undefined> {
  readonly #store: Store;
  /** The variables that `get` has been asked for. The engine finds a literal name sooner in an object than in a Map. */
  readonly #read = Object.create(null) as Record<string, Slot | undefined>;
  /** Variables and Sections, each made once, when first asked for. */
  readonly #faces = new Map<Subject, object>();
  readonly #events = new Events<{ change: readonly ValueChange<S>[] }>(['change'], () => this.#store.scheduler);

  /** @internal */
  static storeOf<S extends Schema | undefined>(configuration: Configuration<S>): Store {
    return configuration.#store;
  }

  /** With no schema, any name may hold text. */
  constructor(schema?: S, options: ConfigurationOptions = {}) {
    this.#store = options.store ?? new Store(schema, options.onProblem);
  }

  /** The Variable of this name, the same object each time. */
  find<N extends Name<S>>(name: N): Variable<Values<S>[N]> {
    const slot = this.#store.catalog.require(name);
    return this.#face(slot, () => new SlotVariable(this.#store, slot));
  }

  /** The effective value. Throws for an undeclared name, and for a required variable that has no value. */
  get<N extends Name<S>>(name: N): Values<S>[N] {
    return (this.#read[name]?.value ?? this.#lookUp(name)) as Values<S>[N];
  }

  /** Whether there is a variable of this name, and it has a value now. It never throws. */
  has(name: string): boolean {
    return this.#store.catalog.lookUp(name)?.value !== undefined;
  }

  /** The declared names, in order. With no schema, the names that have a value. */
  names(): Name<S>[] {
    const slots = [...this.#store.catalog.slots.values()].filter(
      ({ value }) => value !== undefined || !this.#store.catalog.open,
    );
    return slots.map(({ name }) => name as Name<S>);
  }

  /** Changes a value, and calls the handlers before it returns. An invalid value throws and changes nothing. */
  set<N extends Name<S>>(name: N, value: Given<Values<S>[N]>, options?: SetOptions): void {
    this.#store.set(this.#store.catalog.require(name), value, options?.persist !== false);
  }

  /**
   * Sets several values as one commit: all of them, or none.
   * @example config.update({ 'Window.width': 800, 'Window.height': 600 });
   */
  update(values: { readonly [N in keyof Values<S>]?: Given<Values<S>[N]> }): void {
    this.#store.batch(() => {
      for (const [name, value] of Object.entries(values))
        this.#store.set(this.#store.catalog.require(name), value, true);
    });
  }

  /** Falls back at once to the layers below the writable profile, and leaves that profile at the next save. */
  reset(name: Name<S>): void {
    this.#store.reset(this.#store.catalog.require(name));
  }

  /** Makes the sets and resets in `run` one commit, and returns its result. If it throws, nothing has changed. */
  batch<T>(run: () => T): T {
    return this.#store.batch(run);
  }

  /** Why the variable has its value: what each layer says, and where. */
  inspect<N extends Name<S>>(name: N): Inspection<Values<S>[N]> {
    const slot = this.#store.catalog.require(name);
    return inspect(slot, this.#store.claimsOn(slot)) as Inspection<Values<S>[N]>;
  }

  /** A group as one Observable, the same object each time. The empty name gives the whole configuration. */
  section<N extends SectionName<S>>(name: N): Section<Sections<S>[N]> {
    const branch = this.#store.catalog.requireBranch(name);
    return this.#face(branch, () => new SubjectSection(branch));
  }

  /** Calls `listener` once for each commit, after its handlers, with all that it changed. */
  on(event: 'change', listener: (changes: readonly ValueChange<S>[]) => unknown): this {
    this.#events.on(event, listener);
    this.#store.scheduler.onRound = (subjects) => {
      const changes = changesIn(subjects) as readonly ValueChange<S>[];
      return () => {
        if (changes.length > 0) this.#events.emit('change', changes);
      };
    };
    return this;
  }

  /** Removes a listener. */
  off(event: 'change', listener: (changes: readonly ValueChange<S>[]) => unknown): this {
    this.#events.off(event, listener);
    if (!this.#events.isHeard('change')) this.#store.scheduler.onRound = undefined;
    return this;
  }

  #lookUp(name: string): unknown {
    const { catalog } = this.#store;
    const slot = catalog.open && !catalog.withholds(name) ? catalog.lookUp(name) : catalog.require(name);
    if (slot?.name === name) this.#read[name] = slot;
    return slot?.read();
  }

  #face<T extends object>(subject: Subject, make: () => T): T {
    const face = (this.#faces.get(subject) as T | undefined) ?? make();
    this.#faces.set(subject, face);
    return face;
  }
}
