import type { Data } from './data.js';
import { type Problem, warning } from './problem.js';
import type { Shape } from './tree/shape.js';
import type { Entry } from './tree/tree.js';

/**
 * For each list of objects within a value, found by identity: the place that each of its items has in the stored list, or
 * `undefined` for a new item. Other lists may be left out: their keys or their content tell.
 */
export type ItemOrigins = ReadonlyMap<Data, readonly (number | undefined)[]>;

/** A change of a list, record or object, applied to what its profile holds now. */
export interface Rebased {
  /** The value to store. */
  readonly value: Data;
  /** Which stored item each item in `value` is. */
  readonly itemOrigins: ItemOrigins;
  /** Whether something that is stored could not be read, and gives way. */
  readonly replacesUnreadable: boolean;
}

/**
 * What is known of a change beyond its name and value, for a writer that edits in place. Any of it may be absent, and
 * more may be added. Names are spelled as the change's own is.
 * @example const separator = change.hints?.shape?.separator;
 */
export interface ChangeHints {
  /** The declared type. Without it, follow the value's own structure. */
  readonly shape?: Shape;
  /** Only an entry in this very letter case is meant, as another name differs from this one only in case. */
  readonly exactCase?: boolean;
  /** The group around this name is a variable too, whose value must stand: `B`, for a change of `B.p`. */
  readonly groupHasValue?: boolean;
  /** The keys of the groups around this name that hold dots and are not to be split, such as `system.web`. */
  readonly dottedGroups?: readonly string[];
  /** Other variables whose names lie inside this one's, and whose values must stand: `B.p`, for a change of `B`. */
  readonly namesInside?: readonly string[];
  /** Names that lie inside `name` or `from` and would pass for parts of the value, but are none. Their entries stay. */
  readonly excludedNames?: readonly string[];
  /** On the removal of an old name: the new one. Write both changes, or neither. */
  readonly movesTo?: string;
  /**
   * Applies what the program changed in a list, record or object to the entries that are stored for it now. Pass `[]`
   * if there are none, and `undefined` if the whole store was lost, to build on what was last read.
   * Formats never get it: it is already applied.
   */
  readonly rebase?: (stored: readonly Entry[] | undefined) => Rebased;
  /** For a format with `keepsUndeclared`: which stored item each item in `value` is, so that its extras go with it. */
  readonly itemOrigins?: ItemOrigins;
  /** The variable is a secret, so no message may quote its value. */
  readonly isSecret?: boolean;
  /** With no schema, where values are text: the number or boolean that this one was set as. */
  readonly literal?: number | boolean;
  /** Remove the repeats of this name that its value overrides, as they may hold a secret in plain. */
  readonly dropsRepeats?: boolean;
  /** @internal For the file profile, when a variable is the whole file: what the variable is where the file gives nothing, next to an empty record. */
  readonly fallback?: 'absent' | 'same' | 'more';
}

/** One edit that a save asks of a profile or a format. */
export interface Change {
  /** The dotted name, as the profile or the text knows it. */
  readonly name: string;
  /** The new value, or `undefined` to remove the entry. */
  readonly value: Data | undefined;
  /** The name that this value moves from. The same save removes that one, so a format may rename in place. */
  readonly from?: string;
  /** What else is known of it. A writer that stores each value whole under its name needs none of it. */
  readonly hints?: ChangeHints;
}

/** A change that could not be stored. */
export interface Refused {
  /** The name of the change. */
  readonly name: string;
  /** Why, in words that do not quote the value. */
  readonly reason: string;
}

/** The warning for a save that has replaced what it could not read. `copy` is where that was kept. */
export function replacedUnreadable(name: string, copy?: string): Problem {
  const kept = copy === undefined ? '' : `; the old file is kept as ${copy}`;
  return warning('invalid-value', `${name} had a bad part, which a save has replaced${kept}`, { name });
}

/** A declared variable, as a template shows it. */
export interface Documented {
  /** The dotted name, as the profile or the text knows it. */
  readonly name: string;
  /** Its description, and what it allows. */
  readonly note: string;
  /** Its default, unless it has none or is a secret. */
  readonly value: Data | undefined;
  /** Its declared type. */
  readonly shape?: Shape;
  /** The full name of the environment variable that gives it, if it has one of its own. */
  readonly env?: string;
  /** @internal */
  readonly isSecret?: boolean;
  /** @internal The names that it had before, as the profile knows them. */
  readonly oldNames?: readonly string[];
}
