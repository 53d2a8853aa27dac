// The typed face of a ConfState, in conf-state.ts.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { ProfileManager } from '../index.js';
import { ConfState } from './conf-state.js';
import { locate } from './file/location.js';
import { managerOf, refresh } from './manager.js';
import { migrate } from './migrate.js';
import { Migrations } from './migrations.js';
import type { MigrationContext, StoreOptions } from './options.js';
import { deleteAt, INTERNAL, type Path, placeAt, requireKey, valueAt } from './paths.js';
import type { ChangeCallback, Defined, DotPath, ItemOf, SomeOf, ValueAt } from './types.js';
import { asItems, copy, entriesToSet, type Items, requireCallback } from './values.js';

export type { Schema } from './types.js';

/** The options of a Conf. */
export interface Options<T extends object> extends StoreOptions<T> {
  /**
   * Steps by version or semver range. Those between the file's version and `projectVersion` run at start.
   * @example { '2.0.0': (store) => store.delete('legacy') }
   */
  migrations?: Record<string, (store: Conf<T>) => void>;
  /** Called before each of them. */
  beforeEachMigration?: (store: Conf<T>, context: MigrationContext) => void;
}

/** `EventTarget`, named so that a project with neither Node's types nor the DOM's still compiles. */
type Events = typeof globalThis extends { EventTarget: { prototype: infer Target } } ? Target : unknown;

/**
 * The store of the `conf` package, on the same file. Writers lose none of each other's keys, and comments stay.
 * @example
 * const store = new Conf({ projectName: 'notes', defaults: { theme: 'light' } });
 * store.set('window.width', 800);
 */
export class Conf<T extends object = Record<string, unknown>> implements Iterable<[keyof T, T[keyof T]]> {
  /** The file. */
  readonly path: string;
  /** Dispatches `change` after each write and, with `watch`, after each write of someone else. */
  readonly events: Events = new EventTarget();
  readonly #state: ConfState;
  readonly #watches: boolean;
  readonly #stopWatching: (() => unknown) | undefined;
  #manager: ProfileManager | undefined;

  /** Reads the file, migrates it, and writes the defaults that it lacks. */
  constructor(options: Readonly<Options<T>> = {}) {
    const { migrations, projectVersion, beforeEachMigration } = options;
    this.path = locate(options);
    this.#watches = Boolean(options.watch);
    const state = (this.#state = new ConfState(this.path, { ...options } as StoreOptions<Items>, () => {
      if (this.#manager) refresh(this.#manager);
      this.events.dispatchEvent(new Event('change'));
    }));
    const steps = migrations && new Migrations(migrations, projectVersion);
    fs.mkdirSync(dirname(this.path), { recursive: true });
    if (steps) {
      migrate(state, steps, (key, context) => {
        beforeEachMigration?.(this, context);
        migrations[key]?.(this);
      });
    } else {
      state.complete();
    }
    if (this.#watches) this.#stopWatching = state.file.watch(() => state.announce());
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'Conf';
  }

  /** @internal How `serveWindows` knows a store and reads its keys, without importing this folder. */
  [Symbol.for('varistore.pathOf')](key: unknown): Path {
    return this.#state.rules.pathOf(key);
  }

  /** The ProfileManager of the same file. It and the store see each other's changes, and it saves by itself. */
  get manager(): ProfileManager {
    return (this.#manager ??= managerOf(this.#state, { watch: this.#watches }));
  }

  /** How many keys there are at the top. */
  get size(): number {
    return this.#state.view.size;
  }

  /** All the items. */
  get store(): T {
    return this.#state.view.all() as T;
  }

  /** Replaces all the items. */
  set store(value: T) {
    const given = asItems(value);
    Reflect.deleteProperty(given, INTERNAL);
    const replacement = this.#state.rules.accept('store', given) as Items;
    const replace = (items: Items): void => {
      for (const key of Object.keys(items)) Reflect.deleteProperty(items, key);
      Object.assign(items, copy(replacement));
    };
    this.#state.write(replace, { replacesAll: true });
  }

  /** The value of a key. */
  get<Key extends keyof T>(key: Key): T[Key];
  /** The value of a key, or `defaultValue` if it has none. */
  get<Key extends keyof T>(key: Key, defaultValue: Defined<T[Key]>): Defined<T[Key]>;
  /** The value at a dotted path. */
  get<Key extends DotPath<T>>(key: Key): ValueAt<T, Key>;
  /** The value at a dotted path, or `defaultValue` if there is none. */
  get<Key extends DotPath<T>>(key: Key, defaultValue: Defined<ValueAt<T, Key>>): Defined<ValueAt<T, Key>>;
  /** The value of a key that the store's type does not know. */
  get<Key extends string, Value = unknown>(key: Exclude<Key, DotPath<T>>, defaultValue?: Value): Value;
  get(key: string, defaultValue?: unknown): unknown {
    requireKey(key);
    const value = this.#state.view.get(key);
    return value === undefined ? defaultValue : value;
  }

  /** Whether a key or dotted path has a value. */
  has(key: keyof T | DotPath<T>): boolean {
    requireKey(key);
    return this.#state.view.has(key);
  }

  /** Sets a key. It is on the disk when this returns. */
  set<Key extends keyof T>(key: Key, value: Defined<T[Key]>): void;
  /** Sets the value at a dotted path. */
  set<Key extends DotPath<T>>(key: Key, value: Defined<ValueAt<T, Key>>): void;
  /** Sets a key that the store's type does not know. */
  set<Key extends string>(key: Key & (string extends Key ? Key : Exclude<Key, DotPath<T>>), value: unknown): void;
  /** Sets several keys or dotted paths in one write. */
  set(values: SomeOf<T>): void;
  set(key: unknown, value?: unknown): void {
    const { rules } = this.#state;
    const entries = entriesToSet(key, value);
    const sets = entries.map(([name, given]) => ({ path: rules.writablePath(name), kept: rules.accept(name, given) }));
    // Parents first, so that none replaces what the same call sets inside it.
    sets.sort((a, b) => a.path.length - b.path.length);
    this.#state.write((items) => {
      for (const { path, kept } of sets) placeAt(items, path, copy(kept));
    });
  }

  /** Adds an item to the array of a key, which is made if need be. */
  appendToArray<Key extends keyof T>(key: Key, value: ItemOf<T[Key]>): void;
  /** The same, at a dotted path. */
  appendToArray<Key extends DotPath<T>>(key: Key, value: ItemOf<ValueAt<T, Key>>): void;
  appendToArray(key: string, value: unknown): void {
    const path = this.#state.rules.writablePath(key);
    const item = this.#state.rules.accept(key, value);
    this.#state.write((items) => {
      const list = valueAt(items, path);
      if (list === undefined) placeAt(items, path, [copy(item)]);
      else if (Array.isArray(list)) list.push(copy(item));
      else throw new TypeError(`nothing can be appended to \`${key}\`, which is not an array`);
    });
  }

  /** Removes a key or dotted path. One that has a default gets that again. */
  delete(key: keyof T | DotPath<T>): void {
    const path = this.#state.rules.writablePath(key);
    this.#state.write((items) => deleteAt(items, path));
  }

  /** Sets these keys or dotted paths to their defaults. One that has none stays as it is. */
  reset(...keys: (keyof T | DotPath<T>)[]): void {
    const { rules } = this.#state;
    for (const path of keys.map((key) => rules.pathOf(key))) {
      const value = rules.defaultAt(path);
      if (value !== undefined) this.#state.write((items) => placeAt(items, path, copy(value)));
    }
  }

  /** Removes all the items, which leaves the defaults. */
  clear(): void {
    this.store = {} as T;
  }

  /** Calls `callback` when the value of a key has changed. Returns the function that stops it. */
  onDidChange<Key extends keyof T>(key: Key, callback: ChangeCallback<T[Key]>): () => void;
  /** The same, for a dotted path. */
  onDidChange<Key extends DotPath<T>>(key: Key, callback: ChangeCallback<ValueAt<T, Key>>): () => void;
  onDidChange(key: string, callback: ChangeCallback<never>): () => void {
    requireKey(key);
    return this.#follow(() => this.#state.view.get(key), callback);
  }

  /** Calls `callback` with all the items when any has changed. Returns the function that stops it. */
  onDidAnyChange(callback: (newValue: Readonly<T>, oldValue?: Readonly<T>) => void): () => void {
    return this.#follow(() => this.#state.view.all(), callback);
  }

  /** Each key at the top, with its value. */
  [Symbol.iterator](): IterableIterator<[keyof T, T[keyof T]]> {
    return (Object.entries(this.store) as [keyof T, T[keyof T]][]).values();
  }

  /** Stops watching the file. A watcher never keeps a process alive, so this is for tests. */
  _closeWatcher(): void {
    this.#stopWatching?.();
  }

  #follow(read: () => unknown, callback: (newValue: never, oldValue: never) => void): () => void {
    requireCallback(callback);
    const look = (): { value: unknown } | undefined => {
      try {
        return { value: read() };
      } catch {
        // A file that cannot be read says nothing, until it is mended.
        return undefined;
      }
    };
    let last = look()?.value;
    const listener = (): void => {
      const now = look();
      if (!now || isDeepStrictEqual(now.value, last)) return;
      const before = last;
      last = now.value;
      // Read again, so that a callback which changes its argument does not change `last`.
      callback.call(this, read() as never, before as never);
    };
    this.events.addEventListener('change', listener);
    return () => this.events.removeEventListener('change', listener);
  }
}
