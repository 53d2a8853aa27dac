import type { Data } from './data.js';
import type { Shape } from './shape.js';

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
}

/** A change that could not be stored. */
export interface Refused {
  /** The name of the change. */
  readonly name: string;
  /** Why, in words that do not quote the value. */
  readonly reason: string;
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
