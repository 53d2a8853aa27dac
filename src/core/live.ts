import { isRecord } from '../model/data.js';

/**
 * Gives `live` these properties in place of the `old` ones, by default all. Each asks for its value whenever it is read.
 * Getters rather than a Proxy, so that the object can be cloned and spread like any other.
 */
export function defineLive(live: object, getters: ReadonlyMap<string, () => unknown>, old = Object.keys(live)): object {
  for (const key of old) if (!getters.has(key)) Reflect.deleteProperty(live, key);
  for (const [key, get] of getters) Object.defineProperty(live, key, { get, enumerable: true, configurable: true });
  return live;
}

/** A live object over a snapshot that may change its shape. `refresh` brings its keys up to date. */
export class LiveView {
  readonly object = {};
  readonly #inner = new Map<string, LiveView>();

  constructor(private readonly snapshot: () => unknown) {
    this.refresh();
  }

  refresh(): void {
    const getters = Object.keys(this.#members()).map((key) => [key, () => this.#read(key)] as const);
    defineLive(this.object, new Map(getters));
    for (const view of this.#inner.values()) view.refresh();
  }

  #members(): Readonly<Record<string, unknown>> {
    const snapshot = this.snapshot();
    return isRecord(snapshot) ? snapshot : {};
  }

  #read(key: string): unknown {
    const value = this.#members()[key];
    if (!isRecord(value)) return value;
    const view = this.#inner.get(key) ?? new LiveView(() => this.#members()[key]);
    this.#inner.set(key, view);
    return view.object;
  }
}
