import { type Data, isThenable } from '../model/data.js';
import { refuseOptionSlips } from '../model/option-slips.js';
import { failure } from '../model/problem.js';
import type { TypeName } from '../model/problem-details.js';
import { type Extras, EXTRAS, extrasOf, type Presentation } from './extras.js';
import { CHECK, explain, foreign, refuse } from './refusal.js';

export type { TypeName };

/** A message that says what is wrong, or nothing where all is well. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a check may simply end without returning
export type Verdict = string | undefined | void;

/** What every type takes. */
export interface TypeOptions<T> extends Presentation {
  /** The value while no profile gives one. */
  readonly default?: T;
  /** While no layer gives a value, that is a problem, and reading the variable throws. */
  readonly required?: boolean;
  /** For people: shown by `inspect`, in templates and by the command. */
  readonly description?: string;
  /**
   * A rule of your own.
   * @example v.integer({ check: (size) => (size % 2 === 0 ? undefined : 'must be even') })
   */
  readonly check?: (value: T) => Verdict;
  /** Keeps the value out of messages, `inspect`, logs and mirrors. */
  readonly secret?: boolean;
  /** The full names that this variable had before. They are read, and moved at its next save. */
  readonly renamedFrom?: string | readonly string[];
  /** The full name of an environment variable that gives the value, whatever the prefix of `envProfile`. */
  readonly env?: string;
}

/** What a schema says of a variable, as plain data. */
export interface Declaration extends Extras {
  /** The kind of variable. */
  readonly type: TypeName;
  /** Its default, masked if it is a secret. */
  readonly default?: unknown;
  /** Its description. */
  readonly description?: string;
  /** Whether some layer must give it. */
  readonly required: boolean;
  /** Whether its value is kept out of sight. */
  readonly secret: boolean;
  /** The lowest number, or the least length of a string, list or record. */
  readonly min?: number;
  /** The highest number, or the greatest length of a string, list or record. */
  readonly max?: number;
  /** What a string must match. */
  readonly pattern?: RegExp;
  /** The choices of an enum. */
  readonly choices?: readonly (string | number | boolean)[];
  /** What stands between the items of a list that is kept as one text. */
  readonly separator?: string;
  /** The field that names each item of a list. */
  readonly key?: string;
  /** The type of the items of a list or record. */
  readonly item?: Declaration;
  /** Whether `null` is a value too. The other properties are those of the type in `v.nullable`. */
  readonly nullable?: boolean;
  /** Whether the layers combine member by member. */
  readonly merge?: boolean;
  /** The forms of a union, or the items of a tuple. */
  readonly types?: readonly Declaration[];
  /** The types of an object's fields. */
  readonly fields?: Readonly<Record<string, Declaration>>;
}

declare const valueType: unique symbol;

/** The type of a variable, made by `v`. `T` is what reading the variable gives. */
export interface Type<T = unknown> {
  /** Carries `T` for the compiler. It does not exist at run time. */
  readonly [valueType]: T;
}

/** What one kind of type does. The functions throw a `Refusal`. */
export interface Kind extends Pick<
  Declaration,
  'type' | 'min' | 'max' | 'pattern' | 'choices' | 'separator' | 'key' | 'nullable'
> {
  readonly types?: readonly Rules[];
  readonly item?: Rules;
  readonly fields?: ReadonlyMap<string, Rules>;
  /** What is allowed, to follow "must be". */
  readonly expected: string;
  /** Checks a value, and gives the frozen one to keep. */
  readonly accept: (value: unknown) => unknown;
  /** Turns a file's text into a value for `accept`. */
  readonly parse?: (text: string) => unknown;
  /** For a validator: turns those texts in the data that it refuses into what `convert` makes of them. */
  readonly retype?: (data: Data, convert: (text: string) => Data) => Data;
  /** Turns a kept value into data. */
  readonly encode?: (value: never) => Data;
  /** Turns data into a value for `accept`. */
  readonly decode?: (data: unknown) => unknown;
}

/** A kind with the user's options applied: what a `Type` is inside. */
export interface Rules extends Kind {
  readonly parse: (text: string) => unknown;
  readonly encode: (value: unknown) => Data;
  readonly decode: (data: unknown) => unknown;
  readonly default: unknown;
  readonly description: string | undefined;
  readonly required: boolean;
  readonly secret: boolean;
  readonly renamedFrom: readonly string[];
  readonly merge: boolean;
  readonly extras: Extras;
}

// From the global registry, since the command may load a schema made by another copy of the library.
const RULES = Symbol.for('varistore.type');

export function rulesOf(type: unknown): Rules | undefined {
  return (Object(type) as { [RULES]?: () => Rules })[RULES]?.();
}

/** The types that this one is made of. */
export function partsOf({ item, fields, types = [] }: Kind): readonly Rules[] {
  return item ? [item] : [...(fields?.values() ?? types)];
}

export function partRules(type: unknown, what: string): Rules {
  const rules = rulesOf(type);
  if (!rules) throw failure('invalid-schema', `${what} must be a type, such as v.string()`);
  return rules;
}

/** Whether it is a list, a record or an object. */
export function isCollection({ item, fields }: Rules): boolean {
  return item !== undefined || fields !== undefined;
}

/** Runs a user's check, and refuses with its message. */
export function runCheck<T>(check: (value: T) => Verdict, value: T): void {
  const verdict: unknown = foreign('failed its check', () => check(value));
  if (typeof verdict === 'string' && verdict !== '') refuse('failed its check', CHECK, { verdict, checked: value });
  if (verdict === false) refuse('failed its check', CHECK);
  if (isThenable(verdict)) {
    verdict.then(undefined, () => undefined);
    refuse('has an asynchronous check, and values are checked synchronously', CHECK);
  }
}

const OPTIONS = [
  'default',
  'required',
  'description',
  'check',
  'secret',
  'renamedFrom',
  'min',
  'max',
  'pattern',
  'separator',
  'key',
  'merge',
  ...EXTRAS,
];
const MERGING: readonly TypeName[] = ['record', 'object', 'json'];

// Shared, as a schema may have a hundred thousand types.
const NO_NAMES: readonly string[] = [];
const same = (value: unknown): Data => value as Data;

function withCheck({ accept }: Kind, check: (value: never) => Verdict): Kind['accept'] {
  return (value) => {
    const kept = accept(value);
    runCheck(check, kept as never);
    return kept;
  };
}

/** A label for what is no choice is a slip, and would leave the choice without one. */
function requireChoices({ type, choices = [] }: Kind, { labels = {} }: Extras): void {
  const stray = Object.keys(labels).find((key) => !choices.some((choice) => String(choice) === key));
  if (stray !== undefined) throw failure('invalid-schema', `v.${type}: labels has "${stray}", which is no choice`);
}

export function defineType<T>(kind: Kind, options: TypeOptions<T> & { readonly merge?: boolean } = {}): Type<never> {
  refuseOptionSlips(options, OPTIONS, `v.${kind.type}`);
  const { check, merge = false, renamedFrom } = options;
  const accept = check ? withCheck(kind, check) : kind.accept;
  const secret = options.secret === true || partsOf(kind).some((part) => part.secret);
  if (merge && !MERGING.includes(kind.type))
    throw failure('invalid-schema', `v.${kind.type} cannot merge; only a record, an object or json can`);
  if (!merge && partsOf(kind).some((part) => part.merge))
    throw failure('invalid-schema', `a part of v.${kind.type} has merge, which works only on a whole variable`);
  if ((kind.min ?? -Infinity) > (kind.max ?? Infinity)) {
    throw failure('invalid-schema', `v.${kind.type}: min is ${kind.min}, which is above max, ${kind.max}`);
  }
  const extras = extrasOf(options, `v.${kind.type}`);
  if (extras.labels) requireChoices(kind, extras);
  let initial: unknown;
  try {
    initial = options.default === undefined ? undefined : accept(options.default);
  } catch (thrown) {
    throw failure('invalid-schema', explain(thrown, `the default of v.${kind.type}`, options.default, secret));
  }
  // Spelled out, so that all rules have one shape. Spreading gives each its own, which slows every use of them.
  const { type, expected, min, max, pattern, choices, separator, key, nullable, item, fields, types, retype } = kind;
  // prettier-ignore
  const rules: Rules = {
    type, expected, min, max, pattern, choices, separator, key, nullable, item, fields, types, retype, accept, merge,
    parse: kind.parse ?? same,
    encode: (kind.encode as Rules['encode'] | undefined) ?? same,
    decode: kind.decode ?? same,
    default: initial,
    description: options.description,
    required: options.required ?? false,
    secret,
    extras,
    renamedFrom: renamedFrom === undefined ? NO_NAMES : [renamedFrom].flat(),
  };
  // Behind a function, so that printing a schema shows no secret default.
  return Object.defineProperty({ type: kind.type }, RULES, { value: () => rules }) as unknown as Type<never>;
}
