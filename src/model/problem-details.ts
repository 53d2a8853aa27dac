/** The kinds of variable, named as on `v`. */
export type TypeName =
  | 'string'
  | 'integer'
  | 'number'
  | 'boolean'
  | 'enum'
  | 'list'
  | 'record'
  | 'object'
  | 'custom'
  | 'standard'
  | 'union'
  | 'tuple'
  | 'json';

/** The way to a part of a value: keys, and the places of a list's items, counted from 0. */
export type Keys = readonly (string | number)[];

/** A rule, with its figures. */
export type BrokenRule =
  /** It is no value of this type. */
  | { readonly rule: 'type'; readonly type: TypeName }
  /** The number is out of bounds. */
  | { readonly rule: 'range'; readonly min?: number; readonly max?: number }
  /** It is too short or too long. */
  | { readonly rule: 'length'; readonly min?: number; readonly max?: number }
  /** The string does not match. */
  | { readonly rule: 'pattern'; readonly pattern: string; readonly flags?: string }
  /** It is none of these. */
  | { readonly rule: 'choice'; readonly choices: readonly (string | number | boolean)[] }
  /** It must be given. */
  | { readonly rule: 'required' }
  /** A check, a validator or a parser refused it. */
  | { readonly rule: 'check'; readonly message?: string }
  /** It fits none of a union's forms. */
  | { readonly rule: 'union'; readonly types: readonly TypeName[] }
  /** An item's key must be its own, and stay so. */
  | { readonly rule: 'key'; readonly key: string }
  /** An object has only these fields. */
  | { readonly rule: 'field'; readonly fields: readonly string[] }
  /** An item is empty, padded or holds this. */
  | { readonly rule: 'separator'; readonly separator: string }
  /** This may mark thousands or decimals. */
  | { readonly rule: 'ambiguous'; readonly mark: string }
  /** It could not be stored and read back the same. */
  | { readonly rule: 'storable' }
  /** A locked profile holds the variable. */
  | { readonly rule: 'locked' };

/** The rule that a value broke, and its figures. It is plain JSON, and tells nothing of a secret. */
export type ProblemDetails = BrokenRule & {
  /** The way to the part at fault. Absent if that is the whole value, or the value is a secret. */
  readonly path?: Keys;
};
