// A format is `parse` and `edit`, given to `fileProfile` as its `format`. A built-in one is made by `splicedFormat`, in
// planner/, and is listed in detect.ts.
import type { Change, Documented } from '../model/change.js';
import type { Problem } from '../model/problem.js';
import type { Content, Entry } from '../model/tree/tree.js';
import type { Spliced } from './splice.js';

/** What a format is told when it reads. */
export interface ParseContext {
  /** Reports trouble that does not stop the reading. The file's name is added for you. */
  readonly report: (problem: Problem) => void;
  /** The entries of the last read of the same file, if any. They may spare work, and must not change the result. */
  readonly previous?: readonly Entry[];
}

/** What a format is told when it edits. */
export interface EditContext {
  /** The tree of the source that is being edited. */
  readonly entries: readonly Entry[];
  /** The name of the file's encoding. */
  readonly encoding: string;
  /** Whether the file's encoding has every character of this text. */
  readonly canEncode: (text: string) => boolean;
  /** The `root` option of the profile. */
  readonly root?: string;
  /** @internal Told how a built-in format has made its text, which shows its size without a look at all of it. */
  readonly onSpliced?: (how: Spliced) => void;
}

/** What text and binary formats have in common. */
export interface Syntax<Source> {
  /** Reads a file that is not empty. Throws if it is malformed. */
  parse(source: Source, context: ParseContext): Content;
  /** Gives the source with the changes made; that of a new file is empty. Throws if it cannot hold a value. */
  edit(source: Source, changes: readonly Change[], context: EditContext): Source;
  /** A new file that sets nothing, and shows each variable in a comment. Without it, `create` writes no template. */
  readonly template?: (variables: readonly Documented[], context: EditContext) => Source;
  /** Whether all entries lie in one root entry, as in XML. */
  readonly hasRoot?: boolean;
  /** Whether a file that is cut off fails to parse. If so, a good read is believed at once after a bad one. */
  readonly detectsTruncation?: boolean;
  /**
   * Whether `edit` itself leaves the undeclared fields and bad items of a list, record or object in place.
   * If not, they are part of the value that it is given.
   */
  readonly keepsUndeclared?: boolean;
  /** Tells this format, with its options, from others in a `cache`. By default the text of `parse` does. */
  readonly id?: string;
}

/** A format of text. Encodings and byte-order marks are dealt with before and after it. */
export interface TextFormat extends Syntax<string> {
  /** Leave it out. */
  readonly binary?: false;
}

/** A format that takes a file's bytes as they are. */
export interface BinaryFormat extends Syntax<Uint8Array> {
  /** Marks the format as binary. */
  readonly binary: true;
}

/** Turns a file into a tree, and edits it. Locking, watching, checking and problems come from the file's profile. */
export type Format = TextFormat | BinaryFormat;
