// What pages may read and change in a store. Keys are compared as paths, since one path has many spellings.
import type { Path } from '../../../conf/paths.js';
import { isList } from '../../../model/data.js';
import { offerName } from '../../../model/names.js';
import { type ConfigError, failure } from '../../../model/problem.js';
import { covers, touches } from './reach.js';

type PathOf = (key: string) => Path;

function partAt(value: unknown, step: Path[number]): unknown {
  const has = typeof value === 'object' && value !== null && Object.prototype.propertyIsEnumerable.call(value, step);
  return has ? Reflect.get(value, step) : undefined;
}

/** The parts of a value that the paths lead to, in their places. Nothing, if there are none. */
function pick(value: unknown, paths: readonly Path[]): unknown {
  if (paths.some((path) => path.length === 0)) return value;
  const parts = [...new Set(paths.flatMap((path) => path.slice(0, 1)))].flatMap((step) => {
    const rest = paths.filter(([first]) => first === step).map((path) => path.slice(1));
    const part = pick(partAt(value, step), rest);
    return part === undefined ? [] : [[step, part] as const];
  });
  if (parts.length === 0) return undefined;
  return Array.isArray(value) ? Object.assign([], Object.fromEntries(parts)) : Object.fromEntries(parts);
}

function keysIn(option: string, list: unknown): readonly string[] {
  if (isList(list) && list.every((key) => typeof key === 'string')) return list;
  throw failure('invalid-use', `${option} must be a list of keys, such as ['window', 'editor.theme']`);
}

function refusal(key: string, reason: string): ConfigError {
  return failure('forbidden', `${key} may not be changed from here; ${reason}`, { name: key });
}

export class Rights {
  /** The empty path stands for the whole store. */
  readonly read: readonly Path[];
  readonly #write: readonly Path[];
  readonly #pathOf: PathOf;

  /** Checks the options, since a slip in them would silently share too much or too little. */
  constructor(options: { readonly read?: unknown; readonly write?: unknown }, pathOf: PathOf) {
    const { read = [''], write = [], ...others } = options;
    const [stray] = Object.keys(others);
    if (stray !== undefined)
      throw failure('invalid-use', `there is no option ${stray}${offerName(stray, ['read', 'write', 'origins'])}`);
    this.#pathOf = pathOf;
    this.read = keysIn('read', read).map((key) => this.#listed('read', key));
    this.#write = keysIn('write', write).map((key) => {
      const path = this.#listed('write', key);
      if (key === '' || touches(this.read, path)) return path;
      throw failure('invalid-use', `write lists ${key}, so read must list it too`, { name: key });
    });
  }

  visible(items: object): Record<string, unknown> {
    return (pick(items, this.read) ?? {}) as Record<string, unknown>;
  }

  /** A set also makes the objects and arrays on its way, which must cost nothing that the page may not change. */
  requireSet(key: string, items: object): void {
    const path = this.#writablePath(key);
    let parent: unknown = items;
    for (const [depth, step] of path.entries()) {
      if (this.#isWritable(path.slice(0, depth))) return;
      parent ??= typeof step === 'number' ? [] : {};
      if (typeof parent !== 'object')
        throw refusal(key, 'it would replace a value that the write option does not list');
      if (Array.isArray(parent) && Number(step) > parent.length)
        throw refusal(key, 'it would add items before it, which the write option does not list');
      parent = partAt(parent, step);
    }
  }

  requireDelete(key: string, items: object): void {
    const parent = this.#writablePath(key).slice(0, -1);
    if (Array.isArray(parent.reduce<unknown>(partAt, items)) && !this.#isWritable(parent))
      throw refusal(key, 'it would move the later items of an array that the write option does not list');
  }

  #isWritable(path: Path): boolean {
    return covers(this.#write, path) && covers(this.read, path);
  }

  #writablePath(key: string): Path {
    const path = this.#pathOf(key);
    if (this.#isWritable(path)) return path;
    throw refusal(key, `the host's ${covers(this.#write, path) ? 'read' : 'write'} option does not list it`);
  }

  #listed(option: string, key: string): Path {
    if (key === '') return [];
    const path = this.#pathOf(key);
    // A key such as `__proto__` has the empty path too.
    if (path.length > 0 && path[0] !== '__internal__') return path;
    throw failure('invalid-use', `${option} lists ${key}, which a store cannot have as a key`, { name: key });
  }
}
