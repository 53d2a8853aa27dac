// One look at a file, and whether to believe it at once.
import { readWhole } from '../../disk/read-whole.js';
import { sameBytes } from '../../disk/read.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { ConfigError } from '../../model/problem.js';
import type { Document, DocumentEditor } from './document.js';

export const PATIENCE_MS = 250;

export type FileSnapshot =
  /** With no bytes, the file is missing. */
  | { readonly state: 'good'; readonly bytes: Uint8Array | undefined; readonly document: Document }
  | { readonly state: 'malformed'; readonly bytes: Uint8Array | undefined; readonly error: ConfigError }
  | { readonly state: 'unreadable'; readonly bytes?: undefined; readonly error: ConfigError };

export type Readable = Exclude<FileSnapshot, { state: 'unreadable' }>;

/** Reads the file. If it is as in one of the `known` snapshots, that very one is returned. */
export function look(
  file: string,
  editor: DocumentEditor,
  ...known: readonly (FileSnapshot | undefined)[]
): FileSnapshot {
  let bytes: Uint8Array | undefined;
  try {
    bytes = readWhole(file);
    // What was malformed is tried again: a codec may have its key by now.
    const same = known.find((each) => each?.state === 'good' && sameBytes(each.bytes, bytes));
    return same ?? { state: 'good', bytes, document: editor.open(bytes) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // A codec may lack its key for now, which says nothing about the file.
    if (bytes && error.code !== 'encryption-unavailable') {
      const same = known.find((each) => each?.state === 'malformed' && sameBytes(each.bytes, bytes));
      return same ?? { state: 'malformed', bytes, error };
    }
    const same = known.find((each) => each?.state === 'unreadable' && each.error.message === error.message);
    return same ?? { state: 'unreadable', error };
  }
}

function lacksNames(document: Document, before: Document): boolean {
  const index = NameIndex.of(document.entries);
  let lacks = false;
  NameIndex.of(before.entries).eachValue((name) => {
    lacks ||= index.findExact(name).length === 0;
  });
  return lacks;
}

function endsLine({ source }: Document): boolean {
  return typeof source === 'string' && '\r\n'.includes(source.at(-1) ?? ' ');
}

/**
 * Whether a new snapshot may be of a file that is still being written.
 * `doubted` is an earlier one of this same edit that was. Where a cut-off file still parses, only silence shows its end.
 */
export function isDoubtful(
  seen: FileSnapshot,
  lastGood: Document | undefined,
  doubted: FileSnapshot | undefined,
): boolean {
  if (seen.state !== 'good' || seen.document.source.length === 0) return true;
  const { document } = seen;
  if (lastGood && lacksNames(document, lastGood)) return true;
  if (document.format.detectsTruncation) return false;
  const lostLastLineEnd = lastGood !== undefined && endsLine(lastGood) && !endsLine(document);
  return doubted !== undefined || lostLastLineEnd;
}
