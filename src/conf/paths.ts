// Keys such as `servers[0].host` and `sites.example\.com`, and the values at them. This file runs in a page too.
import { assign, fillGaps, isObject, type Items } from './values.js';

/** The way to a value. A number is an index. An empty path leads nowhere: nothing is found or set there. */
export type Path = readonly (string | number)[];

/** Where a store notes the migrations that have run. */
export const INTERNAL = '__internal__';

const UNSAFE: readonly unknown[] = ['__proto__', 'constructor', 'prototype'];
/** A larger number is a name, so that one key cannot ask for a huge array. */
const MAX_INDEX = 1_000_000;

/** A name, in which a backslash takes the next character as it is, and `[]` is no index. */
const NAME = /(?:\\.|\\$|\[\]|[^.[\\])*/sy;
const INDEX = /\[(\d+)\]/y;

function stepOf(name: string): string | number {
  return /^(0|[1-9]\d*)$/.test(name) && Number(name) <= MAX_INDEX ? Number(name) : name;
}

function parsePath(key: string): Path {
  const path: (string | number)[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const found = pattern.exec(key);
    if (found) at = pattern.lastIndex;
    return found;
  };
  for (; ; at++) {
    const name = take(NAME)?.[0].replace(/\\(.)/gs, '$1') ?? '';
    if (UNSAFE.includes(name)) return [];
    if (at > 0 || !key.startsWith('[')) path.push(stepOf(name));
    for (let index = take(INDEX); index; index = take(INDEX)) path.push(stepOf(index[1] ?? ''));
    if (at === key.length) return path;
    if (key[at] !== '.') throw new TypeError(`\`${key}\` is not a valid path; write an index as [0], or escape the [`);
  }
}

export function requireKey(key: unknown): asserts key is string {
  if (typeof key !== 'string') throw new TypeError(`a key must be a string, not ${typeof key}`);
}

/** Throws for a key that is no string, or no valid path. */
export function pathOf(key: unknown, { isDotted }: { readonly isDotted: boolean }): Path {
  requireKey(key);
  return isDotted ? parsePath(key) : [key];
}

/** Only what the value itself holds: neither an array's `length`, nor what an object inherits. */
export function partOf(value: unknown, step: string | number): unknown {
  return isObject(value) && Object.prototype.propertyIsEnumerable.call(value, step) ? value[step] : undefined;
}

export function valueAt(items: Items, path: Path): unknown {
  return path.length === 0 ? undefined : path.reduce<unknown>(partOf, items);
}

/** Makes the objects and arrays on the way, in place of whatever else stands there. An array may be left with gaps. */
export function placeAt(items: Items, path: Path, value: unknown): void {
  let parent = items;
  for (const [depth, step] of path.entries()) {
    if (Array.isArray(parent) && typeof step !== 'number')
      throw new TypeError(`\`${path.slice(0, depth).join('.')}\` is an array, so it cannot hold \`${step}\``);
    if (typeof parent.toJSON === 'function')
      throw new TypeError(
        `\`${path.slice(0, depth).join('.')}\` is stored by its toJSON, so it cannot hold \`${step}\``,
      );
    const next = path[depth + 1];
    if (next === undefined) assign(parent, step, value);
    else if (!isObject(partOf(parent, step))) assign(parent, step, typeof next === 'number' ? [] : {});
    parent = parent[step] as Items;
  }
}

/** The same, with `null` in the gaps. */
export function setAt(items: Items, path: Path, value: unknown): void {
  placeAt(items, path, value);
  fillGaps(items);
}

/** The later items of an array move up. */
export function deleteAt(items: Items, path: Path): void {
  const last = path.at(-1);
  const parent = path.slice(0, -1).reduce<unknown>(partOf, items);
  if (last === undefined || !isObject(parent)) return;
  if (!Array.isArray(parent)) Reflect.deleteProperty(parent, last);
  else if (typeof last === 'number') parent.splice(last, 1);
}
