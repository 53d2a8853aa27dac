// The options that few types have. They are kept apart from the rules, so that the other types pay nothing for them.
import { type Data, isRecord } from '../model/data.js';
import { failure } from '../model/problem.js';

/** What a settings screen needs to know of a variable. */
export interface Presentation {
  /** Its name, for people. */
  readonly title?: string;
  /** A change takes effect only once the program is started again. */
  readonly restart?: boolean;
  /** What to do in place of setting it. A profile that sets it gets this as a warning. */
  readonly deprecated?: string;
  /** Any JSON of your own, which is only handed on. */
  readonly meta?: Data;
}

export interface Extras extends Presentation {
  /** An enum's choices in words, by the choice's text. */
  readonly labels?: Readonly<Record<string, string | undefined>>;
  /** What XML calls a new item of a list. */
  readonly element?: string;
  /** The environment variable that gives the value. */
  readonly env?: string;
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';

/** A frozen copy, if it is JSON. */
function asJson(value: unknown): unknown {
  const isJson = (part: unknown): boolean =>
    part === null ||
    ['string', 'boolean'].includes(typeof part) ||
    Number.isFinite(part) ||
    Array.isArray(part) ||
    isRecord(part);
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, part: unknown) {
    if (!isJson(this[key])) throw new Error('no JSON');
    return part;
  });
  return JSON.parse(text, (_key, part: unknown) => Object.freeze(part));
}

const TEXT = { expected: 'a string, and not empty', fits: isText };
const FORMS: Record<keyof Extras, { readonly expected: string; fits(value: unknown): boolean }> = {
  title: TEXT,
  restart: { expected: 'true or false', fits: (value) => typeof value === 'boolean' },
  deprecated: { ...TEXT, expected: 'a message that says what to use instead' },
  meta: { expected: 'JSON', fits: () => true },
  labels: {
    expected: 'an object of texts by choice',
    fits: (value) => isRecord(value) && Object.values(value).every(isText),
  },
  element: TEXT,
  env: TEXT,
};

export const EXTRAS = Object.keys(FORMS) as (keyof Extras)[];
const NONE: Extras = {};

/** Picks and checks them. `maker` is for messages, such as `v.string`. */
export function extrasOf(options: Extras, maker: string): Extras {
  let extras = NONE;
  for (const name of EXTRAS) {
    const value = options[name];
    if (value === undefined) continue;
    try {
      if (!FORMS[name].fits(value)) throw new Error('it does not fit');
      extras = { ...extras, [name]: asJson(value) };
    } catch {
      throw failure('invalid-schema', `${maker}: ${name} must be ${FORMS[name].expected}`);
    }
  }
  return extras;
}
