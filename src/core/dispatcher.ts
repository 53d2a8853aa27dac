/// <reference lib="esnext.disposable" preserve="true" />
import { isThenable } from '../model/data.js';
import { failure, warning } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import type { HasMethod, HasMethods, Name, Values } from '../schema/infer.js';
import type { Configuration } from './configuration.js';
import { type Observable, type Observer, PublicObservable } from './dispatch/observable.js';
import type { Hint } from './names/nearest.js';

type Method = (value: unknown) => unknown;

interface Mapping {
  readonly call: Method;
  stop: () => void;
  /** How often the method was called through `dispatch`. */
  dispatches: number;
}

/** What a component needs for a mapping to `M`: nothing for a function, else the method of that name. */
type Needs<M, T> = { name: HasMethod<Extract<M, string>, T>; function: object }[M extends string ? 'name' : 'function'];

/**
 * No value has this type. `M` falls back to it where a method is given as a function, which is then checked beside `M`,
 * so that a wrapper such as `debounce` learns the value's type.
 */
interface Unnamed {
  /** Never there. */
  readonly unnamed: never;
}

/** The options of a Dispatcher. */
export interface DispatcherOptions {
  /** With `false` the component's `update` is never called: for one that means something else, as in a game. */
  readonly observer?: boolean;
}

/** The table of `mapAll`: for some variables, a method or a method's name. */
export type MethodTable<C, S> = { readonly [N in Name<S>]?: string | ((this: C, value: Values<S>[N]) => unknown) };

/**
 * Maps variables to the methods of one component.
 * @example
 * class Logger {
 *   readonly #dispatcher = new Dispatcher(this);
 *   constructor(config: Configuration<typeof schema>) {
 *     this.#dispatcher.map(config.find('Log.level'), this.setLevel);
 *   }
 *   setLevel(level: string): void {}
 * }
 */
export class Dispatcher<out C extends object> {
  readonly #component: C;
  readonly #mappings = new Map<Observable<unknown>, Mapping>();
  readonly #mayObserve: boolean;
  #hasWarned = false;

  /** A component with an `update(observable)` method is attached itself, and passes changes on with `dispatch`. */
  constructor(component: C, options?: DispatcherOptions) {
    this.#mayObserve = options?.observer !== false;
    this.#component = component;
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Dispatcher';
  }

  /**
   * Calls the method with the value, now and after each change. It replaces an earlier mapping of the observable.
   * A public method may be given by its name.
   */
  map<T, M extends string | Unnamed = Unnamed>(
    this: Dispatcher<Needs<M, T>>,
    observable: Observable<T>,
    method: M | ((this: C, value: NoInfer<T>) => unknown),
  ): this;
  map(observable: Observable<unknown>, method: string | Method): this {
    const mapping: Mapping = { call: this.#prepare(observable, method), stop: () => undefined, dispatches: 0 };
    const observer = this.#observer();
    this.unmap(observable);
    this.#mappings.set(observable, mapping);
    if (observer) {
      mapping.stop = this.#attach(observer, observable, mapping);
    } else {
      mapping.stop = observable.onChange(mapping.call);
    }
    this.dispatch(observable);
    return this;
  }

  /**
   * Maps several variables by name. If one of them is wrong, none is mapped.
   * @example dispatcher.mapAll(config, { 'Log.level': 'setLevel', 'Log.file': this.setFile });
   */
  mapAll<S extends Schema | undefined, const Table extends MethodTable<C, S> & object>(
    this: Dispatcher<HasMethods<Table, Values<S>>>,
    configuration: Configuration<S>,
    table: Table & { readonly [K in Exclude<keyof Table, Name<S>>]: Hint<K, Name<S>> },
  ): Dispatcher<C>;
  mapAll(configuration: Configuration<Schema>, table: Readonly<Record<string, string | Method>>): this {
    const pairs = Object.entries(table).map(([name, method]) => [configuration.find(name), method] as const);
    for (const [variable, method] of pairs) this.#prepare(variable, method);
    for (const [variable, method] of pairs) this.map(variable, method as Method);
    return this;
  }

  /** Stops following one observable, even in the round under way. */
  unmap(observable: Observable<unknown>): void {
    this.#mappings.get(observable)?.stop();
    this.#mappings.delete(observable);
  }

  /** Calls the method that is mapped to the observable, if there is one, with its current value. */
  dispatch(observable: Observable<unknown>): void {
    const mapping = this.#mappings.get(observable);
    if (!mapping) return;
    mapping.dispatches++;
    // A subscription makes its first call under the rules of handlers, which report what the method throws.
    const unsubscribe = observable.subscribe(once(mapping.call));
    unsubscribe();
  }

  /** Stops following everything. */
  dispose(): void {
    for (const observable of [...this.#mappings.keys()]) this.unmap(observable);
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Throws for all that would keep the mapping from working, and gives the call that it makes. */
  #prepare(observable: Observable<unknown>, method: string | Method): Method {
    if (typeof (observable as Partial<Observable<unknown>> | undefined)?.subscribe !== 'function') {
      throw failure('invalid-use', 'map takes a Variable or a Section: use find(name), not get(name)');
    }
    const component = this.#component as Readonly<Record<string, unknown>>;
    const { name } = observable;
    const lookUp = (): unknown => (typeof method === 'string' ? component[method] : method);
    if (typeof lookUp() !== 'function') {
      throw failure('invalid-use', `${name} cannot be mapped to ${String(method)}, which is not a method`, { name });
    }
    Reflect.get(observable, 'value'); // Throws while a required variable has no value.
    return (value) => (lookUp() as Method).call(component, value);
  }

  /** Attaches the component, and returns the function that detaches it. */
  #attach(observer: Observer, observable: Observable<unknown>, mapping: Mapping): () => void {
    observable.attach(observer);
    PublicObservable.wrap(observable, observer, (update) => {
      const before = mapping.dispatches;
      const check = (): void => {
        if (mapping.dispatches === before && this.#mappings.get(observable) === mapping) this.#warn(observable);
      };
      const result = update();
      if (isThenable(result)) return result.then(check);
      check();
      return result;
    });
    return () => {
      observable.detach(observer);
    };
  }

  #warn(observable: Observable<unknown>): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const { name } = observable;
    const text = `the component's update method did not dispatch a change of ${name || 'the configuration'}`;
    const advice = {
      option: 'observer',
      text: '; if it means something else, give the Dispatcher { observer: false }',
    };
    PublicObservable.stateOf(observable)?.scheduler.report(warning('invalid-use', text, { name, advice }));
  }

  /** The component, if it is an Observer. An `update()` that takes nothing is about something else. */
  #observer(): Observer | undefined {
    const { update } = this.#component as { update?: unknown };
    return this.#mayObserve && typeof update === 'function' && update.length > 0
      ? (this.#component as Observer)
      : undefined;
  }
}

function once(call: Method): Method {
  let called = false;
  return (value) => {
    if (called) return undefined;
    called = true;
    return call(value);
  };
}
