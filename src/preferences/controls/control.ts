import type { Codec } from '../../core/layers/screen.js';
import type { Declaration } from '../../schema/type.js';
import type { Say } from '../words.js';

/** What edits a variable, or a part of one. */
export interface Control {
  readonly element: Element;
  /** What is being typed, or was refused, stays unless it is to be discarded. */
  show(value: unknown, discard?: boolean): void;
  /** Gives it its name for screen readers, which in a list changes with its place. */
  label(text: string): void;
}

/** What a control is made from. */
export interface Field {
  readonly declaration: Declaration;
  readonly codec: Codec;
  readonly say: Say;
  /** The ids of the texts that describe the row. */
  readonly describedBy: string;
  /** Returns whether the value was taken. */
  readonly set: (value: unknown) => boolean;
  /** Shows why no value could be made: a text, or what was thrown. */
  readonly refuse: (why: unknown) => void;
  /** Says that an edited copy is still the same item of its list. */
  readonly succeed: (copy: unknown, original: unknown) => void;
  /** Makes the control of a part. */
  readonly controlFor: (field: Field) => Control;
}

/** Whether its control takes the row's whole width. */
export function isWide({ type, secret }: Declaration): boolean {
  return !secret && !['string', 'integer', 'number', 'boolean', 'enum', 'custom'].includes(type);
}

/** A value to start from, where the type has an evident one. */
export function blankOf(declaration: Declaration): unknown {
  const blanks: Record<string, unknown> = { string: '', boolean: false, list: [], record: {}, object: {} };
  return declaration.default ?? declaration.choices?.[0] ?? blanks[declaration.type];
}

/** A value that was refused may have no data. */
export function dataOf(codec: Codec, value: unknown): unknown {
  try {
    return codec.encode(value);
  } catch {
    return value;
  }
}
