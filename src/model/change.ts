import type { Data } from './data.js';
import type { Origins } from './match-items.js';
import { type Problem, warning } from './problem.js';
import type { Shape } from './shape.js';
import type { Entry } from './tree.js';

/** A change of a list, record or object, applied to what its profile holds now. */
export interface Rebased {
  readonly value: Data;
  /** For each list in the value that has no key: which of the stored items each of its items is. */
  readonly origins: ReadonlyMap<Data, Origins>;
  /** Whether something that is stored could not be read, and gives way. */
  readonly replacesUnreadable: boolean;
}

/** One edit that a save asks of a profile or a format. */
export interface Change {
  /** The dotted name, as the profile or the text knows it. */
  readonly name: string;
  /** The new value, or `undefined` to remove the entry. */
  readonly value: Data | undefined;
  /** The name that this value moves from. The same save removes that one, so a format may rename in place. */
  readonly from?: string;
  /** @internal The declared type. Without it the value's own structure is followed. */
  readonly shape?: Shape;
  /** @internal Another variable differs from this one only in letter case. */
  readonly exact?: boolean;
  /** @internal The group around this name is a variable too, whose value must stand. */
  readonly besideValue?: boolean;
  /** @internal Other variables whose names lie inside this one's, and whose values must stand. */
  readonly inner?: readonly string[];
  /** @internal The groups around it whose keys hold dots, such as `system.web`. */
  readonly wholeKeys?: readonly string[];
  /** @internal On the removal of an old name: the new one, whose change must be written with it or not at all. */
  readonly movesTo?: string;
  /** @internal Names that lie inside this one or `from`, and are no part of its value. Their entries stay. */
  readonly apart?: readonly string[];
  /** @internal Applies what the program changed to the entries that are stored now; to what it last read, if all is gone. */
  readonly rebase?: (stored: readonly Entry[] | undefined) => Rebased;
  /** @internal Those of the rebased value. */
  readonly origins?: Rebased['origins'];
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
  /** @internal */
  readonly shape?: Shape;
}
