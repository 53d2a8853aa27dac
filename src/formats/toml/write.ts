// New pairs and tables. Their lines end in `\n`.
import type { NewEntry } from '../planner/new-entry.js';
import type { TomlNode } from './node.js';
import { writeKey, writeScalar } from './scalars.js';

export interface Style {
  /** What stands before a key, before a header, and between a key and its value. */
  readonly indent: string;
  readonly headerIndent: string;
  readonly equals: string;
  /** What stands inside each brace of an inline table. */
  readonly padding: string;
  /** What stands between two sections: a blank line, or nothing. */
  readonly gap: string;
  readonly canEncode: (text: string) => boolean;
}

export function isTable({ kind }: NewEntry): boolean {
  return kind === 'record' || kind === 'group';
}

/** Whether headers can spell it: as a table, or as an array of them. */
export function takesHeaders(newEntry: NewEntry): boolean {
  const { kind, children } = newEntry;
  return children.length > 0 && (kind === 'list' ? children.every(isTable) : isTable(newEntry));
}

export function writePath(path: readonly string[], style: Style): string {
  return path.map((key) => writeKey(key, style)).join('.');
}

/** Finds the part of `like` that a new part is to look like. */
function partsLike(like: TomlNode | undefined): (key: string) => TomlNode | undefined {
  if (like?.form === 'list') return () => like.children?.at(-1);
  const parts = new Map(like?.children?.map((child) => [child.key, child]));
  return (key) => parts.get(key);
}

export function writeValue(newEntry: NewEntry, style: Style, like?: TomlNode): string {
  const { kind, children } = newEntry;
  if (kind === 'scalar') return writeScalar(newEntry, style, like);
  const likeOf = partsLike(like);
  if (kind === 'list') return `[${children.map((item) => writeValue(item, style, likeOf(item.key))).join(', ')}]`;
  const pairs = children.map((child) => writePair([], child, style, likeOf(child.key)));
  return pairs.length > 0 ? `{${style.padding}${pairs.join(', ')}${style.padding}}` : '{}';
}

export function writePair(prefix: readonly string[], newEntry: NewEntry, style: Style, like?: TomlNode): string {
  return writePath([...prefix, newEntry.key], style) + style.equals + writeValue(newEntry, style, like);
}

/** One pair for each value in a table. */
export function writeDotted(prefix: readonly string[], newEntry: NewEntry, style: Style, like?: TomlNode): string[] {
  const { key, children } = newEntry;
  if (!isTable(newEntry) || children.length === 0) return [writePair(prefix, newEntry, style, like)];
  return children.flatMap((child) => writeDotted([...prefix, key], child, style, like));
}

export function writeSection(header: string, pairs: readonly string[], style: Style): string {
  return `${style.headerIndent}${header}\n${pairs.map((pair) => `${style.indent}${pair}\n`).join('')}`;
}

/** The sections of one table. With `[[`, it is an item of the array at `path`. */
export function writeTable(
  open: '[' | '[[',
  path: readonly string[],
  { children }: NewEntry,
  style: Style,
  like?: TomlNode,
): string[] {
  const likeOf = partsLike(like);
  const isBelow = (child: NewEntry): boolean => takesHeaders(child) && likeOf(child.key)?.sections.length !== 0;
  const pairs = children
    .filter((child) => !isBelow(child))
    .flatMap((child) => {
      const part = likeOf(child.key);
      return part?.kind === 'dotted' ? writeDotted([], child, style) : writePair([], child, style, part);
    });
  const below = children.filter(isBelow).flatMap((child) => writeSections(path, child, style, likeOf(child.key)));
  if (open === '[' && pairs.length === 0) return below;
  return [writeSection(open + writePath(path, style) + ']'.repeat(open.length), pairs, style), ...below];
}

/** The sections of a new entry that `takesHeaders`, inside the table at `around`. */
export function writeSections(around: readonly string[], newEntry: NewEntry, style: Style, like?: TomlNode): string[] {
  const path = [...around, newEntry.key];
  if (newEntry.kind !== 'list') return writeTable('[', path, newEntry, style, like);
  return newEntry.children.flatMap((item) => writeTable('[[', path, item, style, like?.children?.at(-1)));
}
