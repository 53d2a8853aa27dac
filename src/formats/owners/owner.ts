// What must be known of a program to read and write its file of `key = value` lines.

/** A value or the name in a header, as its owner reads it. */
export interface Reading {
  readonly text: string;
  /** Where it ends, before any comment. */
  readonly end: number;
  /** Why the owner may read it otherwise, or refuse it. It must not quote the file. */
  readonly doubt?: string | undefined;
}

export interface Owner {
  /** What messages call it. */
  readonly name: string;
  /** The characters that start a line to pass over. Templates use the first. */
  readonly comments: string;
  /** How a line looks that has no neighbour to follow. */
  readonly equals: string;
  readonly indent?: string;

  /** Reads a line that starts with "[". Without it, the file has no groups. */
  readonly readHeader?: (line: string) => Reading | undefined;
  /** By default the name in brackets. */
  readonly writeHeader?: (name: string) => string;
  /** Matches the part of a new dotted name that is its group. */
  readonly group?: RegExp;
  readonly needsGroup?: boolean;
  /** Groups are only headings, so a key means the same in all of them. */
  readonly sharesKeys?: boolean;

  /** Sticky patterns for a key as it is written, and for what parts it from its value. */
  readonly key: RegExp;
  readonly separator: RegExp;
  readonly readKey?: (written: string) => string;
  readonly writeKey?: (key: string) => string;
  /** Give the same for all the spellings that the owner takes as one. */
  readonly foldKey?: (key: string) => string;
  readonly foldGroup?: (name: string) => string;

  /** Reads a value, which may run over several lines. `indent` is that of its key. */
  readonly readValue: (text: string, start: number, indent: string) => Reading;
  /** The ways to write a text, best first. The first that reads back without a doubt is taken. */
  readonly spellings: (text: string, old: Old) => string[];
  /** Why the owner may not take this text under this key, though it would elsewhere. It must not quote the text. */
  readonly doubtOf?: (group: string, key: string, text: string) => string | undefined;
  /** What a key that stands alone means, if anything. */
  readonly bare?: string | undefined;

  /** The keys that make a list by being repeated. Of the others the last counts. */
  readonly repeatable?: RegExp;
  /** Repeating `key[]` makes a list. */
  readonly hasBrackets?: boolean;
  /** `key[a]` is a key like any other, and no member of a record. */
  readonly keepsBrackets?: boolean;
  /** A key or a header that is repeated is an error. */
  readonly isStrict?: boolean;
  /** An empty value cancels the earlier items of a list. */
  readonly emptyCancels?: boolean;
}

/** The value that gives way, as it is written, and the indentation of its key. */
export interface Old {
  readonly written: string;
  readonly indent: string;
}

export function lowerCase(text: string): string {
  return text.toLowerCase();
}

/** A header whose name runs to the last "]" of its line. */
export function widestHeader(line: string): Reading | undefined {
  const close = line.lastIndexOf(']');
  return close > 1 ? { text: line.slice(1, close), end: close + 1 } : undefined;
}

/** A header whose name runs to the first "]", which only a comment may follow. */
export function plainHeader(line: string): Reading | undefined {
  const [all, name] = /^\[([^\]]+)\](?=\s*(?:[;#]|$))/.exec(line) ?? [];
  return all && name ? { text: name, end: all.length } : undefined;
}

/** Pairs of the letter after a backslash and the character that it stands for. */
export type Escapes = Readonly<Record<string, string>>;

/** A backslash before any other character stays. */
export function unescaped(text: string, escapes: Escapes): string {
  return text.replace(/\\(.)/gs, (all, letter: string) => escapes[letter] ?? all);
}

export function escaped(text: string, characters: RegExp, escapes: Escapes): string {
  const letterOf = (character: string): string => Object.keys(escapes).find((key) => escapes[key] === character) ?? '';
  return text.replace(characters, (character) => `\\${letterOf(character)}`);
}
