import { deepCopy, isRecord } from '../../model/data.js';
import { failure, notOurs } from '../../model/problem.js';
import type { Draft, Overlay } from '../../schema/infer.js';
import type { Verdict } from '../../schema/type.js';
import { PublicObservable } from '../dispatch/observable.js';
import { OptionsResult, overlay, type Step } from './options-result.js';
import { type Section, PublicSection } from '../section.js';

/**
 * Builds named variants of one options object from defaults, sections and code. For each name it takes the defaults,
 * then `bind`, `configure` and `configureAll` in the order given, then the `postConfigure` steps, then the validators.
 * @example
 * const retry = new Options({ attempts: 3 }).bind(config.section('Retry')).get();
 */
export class Options<T extends object> {
  readonly #defaults: T;
  readonly #steps: Step[] = [];
  readonly #results = new Map<string, { readonly result: OptionsResult; readonly section: Section<T> }>();

  /** The defaults are copied. */
  constructor(defaults: T) {
    if (!isRecord(defaults)) throw failure('invalid-use', 'the defaults of Options must be a plain object');
    this.#defaults = deepCopy(defaults);
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Options';
  }

  /** Lays a section's values over the options, and follows it. What the section lacks stays as it is. */
  bind(section: Section<Overlay<T>>, name = ''): this {
    const input = PublicObservable.stateOf(Object(section) as object);
    if (!input) throw notOurs(section, 'Section', 'bind takes a Section: use configuration.section(name)');
    return this.#add({
      phase: 'configure',
      name,
      input,
      run: (draft: object) => overlay(draft, section.value, input),
    });
  }

  /** Edits the options of one name, by default the unnamed ones. */
  configure(edit: (draft: Draft<T>) => unknown, name = ''): this {
    return this.#add({ phase: 'configure', name, run: edit });
  }

  /** Edits the options of every name. */
  configureAll(edit: (draft: Draft<T>) => unknown): this {
    return this.#add({ phase: 'configure', name: undefined, run: edit });
  }

  /** Edits the options of one name after every `bind` and `configure`. */
  postConfigure(edit: (draft: Draft<T>) => unknown, name = ''): this {
    return this.#add({ phase: 'postConfigure', name, run: edit });
  }

  /** Edits the options of every name after every `bind` and `configure`. */
  postConfigureAll(edit: (draft: Draft<T>) => unknown): this {
    return this.#add({ phase: 'postConfigure', name: undefined, run: edit });
  }

  /** Adds a rule for one name or, if none is given, for every name. It returns a message or nothing. */
  validate(check: (values: Readonly<T>) => Verdict, name?: string): this {
    return this.#add({ phase: 'validate', name, run: check });
  }

  /** The result for a name. An invalid one throws the first time; later it is reported, and the last good one stands. */
  get(name = ''): Section<Readonly<T>> {
    let known = this.#results.get(name);
    if (!known) {
      const result = new OptionsResult(name, this.#defaults, this.#steps);
      this.#results.set(name, (known = { result, section: new PublicSection<T>(result) }));
    }
    return known.section;
  }

  #add(step: Step): this {
    this.#steps.push(step);
    for (const { result } of this.#results.values()) result.add(step);
    return this;
  }
}
