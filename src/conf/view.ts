import { valueAt } from './paths.js';
import type { Rules } from './rules.js';
import { asItems, copy, isObject, type Items } from './values.js';

/** A program that makes up keys without end must not fill the memory. */
const MAX_REMEMBERED = 10_000;

interface ViewOptions {
  /**
   * What a caller gets: the frozen `originals`, `copies` of them, or parts of `new` items, where they hold instances that
   * cannot be copied.
   */
  readonly handsOut: 'originals' | 'copies' | 'new';
}

/** A store's items at one moment. */
export class View {
  readonly #items: Items;
  /** What each key has led to. */
  readonly #found = new Map<string, unknown>();

  constructor(
    private readonly make: () => Items,
    private readonly rules: Rules,
    private readonly options: ViewOptions,
  ) {
    this.#items = make();
  }

  get size(): number {
    return Object.keys(this.#items).length;
  }

  all(): Items {
    const { handsOut } = this.options;
    if (handsOut === 'originals') return this.#items;
    return handsOut === 'copies' ? asItems(copy(this.#items)) : this.make();
  }

  has(key: string): boolean {
    return this.#find(key) !== undefined;
  }

  get(key: string): unknown {
    const value = this.#find(key);
    const { handsOut } = this.options;
    if (!isObject(value) || handsOut === 'originals') return value;
    return handsOut === 'copies' ? copy(value) : valueAt(this.make(), this.rules.pathOf(key));
  }

  #find(key: string): unknown {
    let value = this.#found.get(key);
    if (value !== undefined || this.#found.has(key)) return value;
    value = valueAt(this.#items, this.rules.pathOf(key));
    if (this.#found.size < MAX_REMEMBERED) this.#found.set(key, value);
    return value;
  }
}
