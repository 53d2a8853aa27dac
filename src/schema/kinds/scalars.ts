import { isList } from '../../model/data.js';
import { failure } from '../../model/problem.js';
import { doubtfulMark, isRounded, readBoolean, readNumber } from '../../model/spelling.js';
import { outOfBounds, refuse, refuseType, show } from '../refusal.js';
import type { Kind } from '../type.js';

/** The bounds of a number, or of the length of a string, list or record. */
export interface Bounds {
  /** The least that is allowed. */
  readonly min?: number;
  /** The most that is allowed. */
  readonly max?: number;
}

/** Words for bounds, to follow a noun: " from 1 to 50", " of at least 3 items". */
export function boundsInWords({ min, max }: Bounds, unit = ''): string {
  if (min !== undefined && max !== undefined) return ` ${unit ? 'of' : 'from'} ${min} to ${max}${unit}`;
  if (min !== undefined) return ` of at least ${min}${unit}`;
  return max === undefined ? '' : ` of at most ${max}${unit}`;
}

export function isInBounds(size: number, { min = -Infinity, max = Infinity }: Bounds): boolean {
  return size >= min && size <= max;
}

/** The kinds that have no options, each made once, as a schema may have a hundred thousand variables. */
const plainKinds: Partial<Record<Kind['type'], Kind>> = {};

type StringLimits = Bounds & { readonly pattern?: RegExp };

export function stringKind(limits: StringLimits): Kind {
  const isPlain = (limits.min ?? limits.max ?? limits.pattern) === undefined;
  return isPlain ? (plainKinds.string ??= newStringKind({})) : newStringKind(limits);
}

export function numberKind(type: 'integer' | 'number', bounds: Bounds): Kind {
  const isPlain = (bounds.min ?? bounds.max) === undefined;
  return isPlain ? (plainKinds[type] ??= newNumberKind(type, {})) : newNumberKind(type, bounds);
}

function refuseString(value: unknown, expected: string, { min, max, pattern }: StringLimits): never {
  if (typeof value !== 'string') refuseType({ type: 'string', expected });
  if (!pattern || !isInBounds(Array.from(value).length, { min, max }))
    refuse(`must be ${expected}`, outOfBounds('length', min, max));
  const { source, flags } = pattern;
  refuse(`must be ${expected}`, { rule: 'pattern', pattern: source, ...(flags !== '' && { flags }) });
}

function newStringKind({ min, max, pattern }: StringLimits): Kind {
  const expected = `a string${boundsInWords({ min, max }, ' characters')}${pattern ? ` that matches ${pattern}` : ''}`;
  // Without the flags that make a pattern remember where it last matched.
  const matcher = pattern && new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
  const bounded = min !== undefined || max !== undefined;
  const fits = (text: string): boolean =>
    (!bounded || isInBounds(Array.from(text).length, { min, max })) && (matcher?.test(text) ?? true);
  return {
    type: 'string',
    min,
    max,
    pattern,
    expected,
    accept: (value) =>
      typeof value === 'string' && fits(value) ? value : refuseString(value, expected, { min, max, pattern: matcher }),
  };
}

interface NumberLimits {
  readonly whole: boolean;
  readonly expected: string;
  /** The bounds that were declared, or else those of what can be held. */
  readonly lowest: number;
  readonly highest: number;
}

function refuseTooBig({ expected, lowest, highest }: NumberLimits): never {
  const range = outOfBounds(
    'range',
    Math.max(lowest, Number.MIN_SAFE_INTEGER),
    Math.min(highest, Number.MAX_SAFE_INTEGER),
  );
  refuse(`must be ${expected}, and one past 2^53 cannot be held exactly`, range);
}

function refuseNumber(value: unknown, limits: NumberLimits): never {
  const { whole, expected, lowest, highest } = limits;
  if (!(whole ? Number.isInteger(value) : Number.isFinite(value)))
    refuseType({ type: whole ? 'integer' : 'number', expected });
  if (whole && !Number.isSafeInteger(value)) refuseTooBig(limits);
  const widest = whole ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const declared = (bound: number): number | undefined => (Math.abs(bound) === widest ? undefined : bound);
  refuse(`must be ${expected}`, outOfBounds('range', declared(lowest), declared(highest)));
}

function newNumberKind(type: 'integer' | 'number', { min, max }: Bounds): Kind {
  const whole = type === 'integer';
  const expected = `${whole ? 'an integer' : 'a number'}${boundsInWords({ min, max })}`;
  const widest = whole ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const lowest = Math.max(min ?? -widest, -widest);
  const highest = Math.min(max ?? widest, widest);
  return {
    type,
    min,
    max,
    expected,
    // No file tells -0 from 0, so it becomes 0.
    accept: (value) =>
      typeof value === 'number' && value >= lowest && value <= highest && (!whole || Number.isInteger(value))
        ? value || 0
        : refuseNumber(value, { whole, expected, lowest, highest }),
    parse(text) {
      if (/^\d{1,15}$/.test(text)) return Number(text);
      const mark = doubtfulMark(text);
      if (mark === ',' || (mark === '.' && whole)) {
        refuse(`is ambiguous, as "${mark}" may mark thousands or decimals; write ${expected} without thousands marks`, {
          rule: 'ambiguous',
          mark,
        });
      }
      const value = readNumber(text) ?? refuseNumber(text, { whole, expected, lowest, highest });
      return isRounded(text, value) ? refuseTooBig({ whole, expected, lowest, highest }) : value;
    },
  };
}

export function booleanKind(): Kind {
  return (plainKinds.boolean ??= {
    type: 'boolean',
    expected: 'a boolean',
    accept: (value) =>
      typeof value === 'boolean' ? value : refuseType({ type: 'boolean', expected: 'true or false' }),
    parse: (text) =>
      readBoolean(text) ?? refuseType({ type: 'boolean', expected: 'true or false (or yes/no, on/off, 1/0)' }),
  });
}

export type Choice = string | number | boolean;

export function enumKind(given: readonly Choice[]): Kind {
  if (!isList(given) || given.length === 0) throw failure('invalid-schema', 'v.enum needs a list of choices');
  const choices: readonly Choice[] = Object.freeze(given.slice());
  const expected = `one of ${choices.map(show).join(', ')}`;
  return {
    type: 'enum',
    choices,
    expected,
    accept: (value) => (choices.includes(value as string) ? value : refuseType({ type: 'enum', expected, choices })),
    parse(text) {
      const word = text.trim();
      const exact = choices.find((choice) => String(choice) === text) ?? choices.find((choice) => choice === word);
      const alike = choices.filter((choice) => String(choice).toLowerCase() === word.toLowerCase());
      const asBoolean = choices.find((choice) => choice === readBoolean(word));
      return exact ?? (alike.length === 1 ? alike[0] : asBoolean) ?? text;
    },
  };
}

/** The type of every variable where there is no schema. A number or a boolean from plain JavaScript becomes text. */
export function textKind(): Kind {
  const isText = (value: unknown): boolean =>
    typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  return {
    type: 'string',
    expected: 'a string',
    accept: (value) =>
      isText(value) ? String(value) : refuseType({ type: 'string', expected: 'a string, as there is no schema' }),
  };
}

/** The number or boolean that `textKind` turns into this very text, if there is one. */
export function literalOf(text: string): number | boolean | undefined {
  if (text === 'true' || text === 'false') return text === 'true';
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : undefined;
}
