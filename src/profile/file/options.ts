import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Format } from '../../formats/format.js';
import { failure } from '../../model/problem.js';

/** A path, or a `file:` URL as an object or as text. */
export type FilePath = string | { readonly href: string };

/** Transforms a file's bytes on their way in and out, to compress or encrypt it. */
export interface Codec {
  /** From the file's bytes to plain ones. If it throws, the file is malformed, and so is never overwritten. */
  decode(bytes: Uint8Array): Uint8Array;
  /** From plain bytes to the file's. */
  encode(bytes: Uint8Array): Uint8Array;
}

/** The options of `fileProfile`. */
export interface FileOptions {
  /** By default it is chosen by the file's extension or, for another extension, by its content. */
  readonly format?: Format;
  /** An outermost entry that names leave out: with `root: 'configuration'`, `<configuration><port>` is `port`. */
  readonly root?: string;
  /**
   * The group that the file holds: with `mount: 'App.Window'`, its `width` is `App.Window.width`.
   * It may also be a record or json variable, whose members are then the file's entries.
   */
  readonly mount?: string;
  /** The encoding of a file that has no byte-order mark, such as `'windows-1251'`. */
  readonly encoding?: string;
  /** Compresses or encrypts the file. */
  readonly codec?: Codec;
  /** Encrypts each `secret` variable where it stands, and leaves the rest of the file open to an editor. */
  readonly secretCodec?: Codec;
  /** A missing file is then a problem, not an empty layer. */
  readonly required?: boolean;
  /** The file is never saved to. */
  readonly readonly?: boolean;
  /** For an administrator's policy: its values beat all others, and cannot be set. */
  readonly locked?: boolean;
  /** Writes a missing file as a template that shows each variable in a comment, so that later defaults still apply. */
  readonly create?: boolean;
  /** A folder for a parsed copy, which makes a large file load sooner. */
  readonly cache?: FilePath;
}

/** The absolute path. It is fixed now, so that a later `chdir` does not move the file. */
export function absolutePath(given: FilePath): string {
  const text: unknown = typeof given === 'string' ? given : (given as { href?: unknown } | undefined)?.href;
  if (typeof text !== 'string' || text === '' || (typeof given !== 'string' && !text.startsWith('file:'))) {
    throw failure('invalid-use', 'expected a path or a file URL');
  }
  return text.startsWith('file:') ? fileURLToPath(text) : path.resolve(text);
}
