// The typed face of a ConfigurationState, in configuration-state.ts, which the manager and the bridge work on.
import type { ProblemHandler } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import type { Name, SectionName, Sections, Values } from '../schema/infer.js';
import { changesIn, type ValueChange } from './dispatch/changes.js';
import { Events } from './dispatch/events.js';
import { inspect } from './layers/inspection.js';
import { type Screen, screenOf } from './layers/screen.js';
import type { AnyName, Inspected, Read, Spelled, Updates, Written } from './names/arguments.js';
import { groupNamed, resetNamed, setNamed } from './names/groups.js';
import { extend, type Extended, type ExtendOptions } from './extending/extend.js';
import { type Section, PublicSection } from './section.js';
import type { VariableState } from './variable-state.js';
import { ConfigurationState } from './configuration-state.js';
import type { ObservableState } from './dispatch/observable-state.js';
import { type ResetOptions, type SetOptions, PublicVariable, type Variable } from './variable.js';

/** The options of a Configuration. */
export interface ConfigurationOptions {
  /** Receives trouble, such as a handler that throws. By default each problem is a line on the console. */
  readonly onProblem?: ProblemHandler;
  /** @internal The inside of a mirror, in place of a new state. */
  readonly state?: ConfigurationState;
}

/**
 * Observable variables by dotted name. A ProfileManager fills one from files; made directly, it lives in memory.
 * @example
 * const config = new Configuration({ App: { port: v.integer({ default: 80 }) } });
 * config.find('App.port').subscribe((port) => console.log(port));
 * config.set('App.port', 8080);
 */
export class Configuration<S extends Schema | undefined = undefined> {
  readonly #state: ConfigurationState;
  /** The variables that `get` has been asked for. The engine finds a literal name sooner in an object than in a Map. */
  readonly #read = Object.create(null) as Record<string, VariableState | undefined>;
  /** With a schema, its Variables and Sections, each made once, when first asked for. */
  readonly #publics = new WeakMap<ObservableState, object>();
  readonly #events = new Events<{ change: readonly ValueChange<S>[] }>(['change'], () => this.#state.scheduler);

  /** @internal */
  static stateOf<S extends Schema | undefined>(configuration: Configuration<S>): ConfigurationState {
    return configuration.#state;
  }

  /** With no schema, any name may hold text. */
  constructor(schema?: S, options: ConfigurationOptions = {}) {
    this.#state = options.state ?? new ConfigurationState(schema, options.onProblem);
    this.#state.catalog.onForget = ({ name }) => Reflect.deleteProperty(this.#read, name);
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Configuration';
  }

  /** @internal For `<varistore-preferences>`, which may come from another copy of the library. */
  [Symbol.for('varistore.screen')](): Screen {
    return screenOf(this.#state);
  }

  /** The Variable of this name, the same object each time. */
  find<N extends Name<S>, Typed extends string = never>(name: Spelled<N, Typed, Name<S>>): Variable<Values<S>[N]>;
  find(name: string): object {
    const variable = this.#state.catalog.require(name);
    return this.#publicFor(variable, () => new PublicVariable(this.#state, variable));
  }

  /**
   * The effective value, or a declared group's snapshot, `''` being all. Throws for an undeclared name, and for a
   * required variable that has no value.
   */
  get<N extends Name<S>, Typed extends string = never>(name: AnyName<S, N, Typed>): Read<S, N, Typed>;
  get(name: string): unknown {
    return this.#read[name]?.value ?? this.#lookUp(name);
  }

  /** Whether there is a variable of this name, and it has a value now. It never throws. */
  has(name: string): boolean {
    return this.#state.catalog.lookUp(name)?.value !== undefined;
  }

  /** The declared names, in order. With no schema, the names that have a value. */
  names(): Name<S>[] {
    const { catalog } = this.#state;
    const variables = [...catalog.variables.values()].filter((variable) => catalog.isListed(variable));
    return variables.map(({ name }) => name as Name<S>);
  }

  /**
   * Changes a value, and calls the handlers before it returns. An invalid value throws and changes nothing.
   * A group takes a nested object of some of its variables, as one commit.
   * @example config.set('Window', { width: 800, height: 600 });
   */
  set<N extends Name<S>, Typed extends string = never>(
    name: AnyName<S, N, Typed>,
    value: Written<S, N, Typed>,
    options?: SetOptions,
  ): void;
  set(name: string, value: unknown, options?: SetOptions): void {
    const variable = this.#state.catalog.variables.get(name);
    if (variable?.value !== undefined) this.#state.set(variable, value, options);
    else setNamed(this.#state, name, value, options);
  }

  /**
   * Sets several values as one commit: all of them, or none.
   * @example config.update({ 'Window.width': 800, 'Window.height': 600 });
   */
  update<Typed extends string = string>(values: Updates<S, Typed>): void {
    this.#state.batch(() => {
      for (const [name, value] of Object.entries(values)) this.#state.set(this.#state.catalog.require(name), value);
    });
  }

  /** Takes a variable or group out of one profile. A higher layer still wins. */
  reset<N extends Name<S>, Typed extends string = never>(
    name: AnyName<S, N, Typed>,
    options: ResetOptions | undefined,
  ): void;
  /**
   * Falls back at once to the layers below the writable profile, and leaves that profile at the next save.
   * A group's name resets all inside it as one commit, `''` being all.
   */
  reset<N extends Name<S>, Typed extends string = never>(name: AnyName<S, N, Typed>): void;
  reset(name: string, options?: ResetOptions): void {
    resetNamed(this.#state, name, options);
  }

  /**
   * Adds variables, such as a plugin's, and returns this configuration typed with them too. What the profiles already
   * say of them applies at once. If a name is taken, it throws and adds nothing.
   * @example const own = config.extend({ Git: { autoFetch: v.boolean({ default: true }) } }, { signal });
   */
  extend<Added extends Schema>(schema: Added, options: ExtendOptions = {}): Configuration<Extended<S, Added>> {
    extend(this.#state, schema, { ...options });
    return this as unknown as Configuration<Extended<S, Added>>;
  }

  /** Makes the sets and resets in `run` one commit, and returns its result. If it throws, nothing has changed. */
  batch<T>(run: () => T): T {
    return this.#state.batch(run);
  }

  /** How a variable or group was declared, and why a variable has its value: what each layer says, and where. */
  inspect<N extends Name<S>, Typed extends string = never>(name: AnyName<S, N, Typed>): Inspected<S, N, Typed>;
  inspect(name: string): object {
    const group = groupNamed(this.#state.catalog, name);
    if (group && this.#state.catalog.declared.has(group)) return { name, type: 'group', ...group.heading };
    const variable = this.#state.catalog.require(name);
    return inspect(variable, this.#state.layerValuesOf(variable));
  }

  /** A group as one Observable, the same object each time. The empty name gives the whole configuration. */
  section<N extends SectionName<S>, Typed extends string = never>(
    name: Spelled<N, Typed, SectionName<S>>,
  ): Section<Sections<S>[N]>;
  section(name: string): object {
    const section = this.#state.catalog.requireSection(name);
    return this.#publicFor(section, () => new PublicSection(section));
  }

  /** Calls `listener` once for each commit, after its handlers, with all that it changed. */
  on(event: 'change', listener: (changes: readonly ValueChange<S>[]) => unknown): this {
    this.#events.on(event, listener);
    this.#state.scheduler.onRound = (observables) => {
      const changes = changesIn(observables) as readonly ValueChange<S>[];
      return () => {
        if (changes.length > 0) this.#events.emit('change', changes);
      };
    };
    return this;
  }

  /** Removes a listener. */
  off(event: 'change', listener: (changes: readonly ValueChange<S>[]) => unknown): this {
    this.#events.off(event, listener);
    if (!this.#events.isHeard('change')) this.#state.scheduler.onRound = undefined;
    return this;
  }

  #lookUp(name: string): unknown {
    const { catalog } = this.#state;
    const group = groupNamed(catalog, name);
    // With no schema, `get` gives text or nothing, whatever the files hold.
    if (group && catalog.declared.has(group)) return group.read();
    const variable = catalog.isSchemaless && !catalog.withholds(name) ? catalog.lookUp(name) : catalog.require(name);
    if (variable?.name === name) this.#read[name] = variable;
    return variable?.read();
  }

  #publicFor<T extends object>(observable: ObservableState, make: () => T): T {
    const { isSchemaless, handedOut } = this.#state.catalog;
    const known = isSchemaless ? handedOut.get(observable)?.deref() : this.#publics.get(observable);
    if (known) return known as T;
    const publicFor = make();
    if (isSchemaless) handedOut.set(observable, new WeakRef(publicFor));
    else this.#publics.set(observable, publicFor);
    return publicFor;
  }
}
