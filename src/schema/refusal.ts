// Why a value was refused. The parts stay apart until it is known whether the variable is a secret.
import { isList, isRecord } from '../model/data.js';
import { messageOf } from '../model/problem.js';
import type { Keys, ProblemDetails, TypeName } from '../model/problem-details.js';
import { scrub } from '../model/secrets.js';

interface Grounds {
  /** The message of a user's check. It is scrubbed for a secret. */
  verdict?: string;
  /** What that check was given. */
  checked?: unknown;
  /** The message of someone else's parser or validator. It may quote any part of a secret, so it is then dropped. */
  quote?: string;
  /** The part of a list, record or object that was refused, and its value. */
  part?: { keys: Keys; value: unknown };
}

interface Refusal extends Error {
  readonly refusal: Grounds & { readonly broken: ProblemDetails };
}

const LONGEST_SHOWN = 80;

// Frozen, as they are handed to programs.
export const CHECK: ProblemDetails = Object.freeze({ rule: 'check' });
export const REQUIRED: ProblemDetails = Object.freeze({ rule: 'required' });
export const STORABLE: ProblemDetails = Object.freeze({ rule: 'storable' });

/** Refuses a value. `reason` follows the variable's name, and never quotes the value. */
export function refuse(reason: string, broken: ProblemDetails, grounds: Grounds = {}): never {
  throw Object.assign(new Error(reason), { refusal: { ...grounds, broken } });
}

interface Outline {
  readonly type: TypeName;
  readonly expected: string;
  readonly choices?: readonly (string | number | boolean)[];
  readonly types?: readonly Outline[];
}

/** Refuses what is no value of this type at all. */
export function refuseType({ type, expected, choices, types = [] }: Outline): never {
  const reason = `must be ${expected}`;
  if (choices) refuse(reason, { rule: 'choice', choices });
  if (type === 'union') refuse(reason, { rule: 'union', types: types.map((form) => form.type) });
  refuse(reason, { rule: 'type', type });
}

/** A bound that is infinite is none, and JSON could not hold it. */
export function outOfBounds(
  rule: 'range' | 'length',
  min: number | undefined,
  max: number | undefined,
): ProblemDetails {
  return { rule, ...(Number.isFinite(min) && { min }), ...(Number.isFinite(max) && { max }) };
}

function isRefusal(thrown: unknown): thrown is Refusal {
  return thrown instanceof Error && 'refusal' in thrown;
}

/** Runs a user's function, and turns what it throws into a refusal. */
export function foreign<T>(reason: string, run: () => T, broken = CHECK): T {
  try {
    return run();
  } catch (thrown) {
    refuse(reason, broken, { quote: messageOf(thrown) });
  }
}

/** Adds to a refusal the key of the part that it is about. */
export function ofPart(thrown: unknown, key: string | number, value: unknown): unknown {
  if (isRefusal(thrown)) {
    const inner = thrown.refusal.part ?? { keys: [], value };
    thrown.refusal.part = { keys: [key, ...inner.keys], value: inner.value };
  }
  return thrown;
}

/** Works on one part of a value, and adds that part's key to a refusal. */
export function inPart<T>(key: string | number, value: unknown, run: () => T): T {
  try {
    return run();
  } catch (thrown) {
    throw ofPart(thrown, key, value);
  }
}

export function dotted(keys: Keys): string {
  return keys.map((key) => `.${key}`).join('');
}

/** The way to the part that was refused, such as `.servers.0`. */
export function pathOf(thrown: unknown): string {
  return isRefusal(thrown) ? dotted(thrown.refusal.part?.keys ?? []) : '';
}

/** A value for a message: on one line, and not too long. */
export function show(value: unknown): string {
  let text: string;
  try {
    const asJson = typeof value === 'string' || typeof value === 'object';
    text = asJson ? JSON.stringify(value) : typeof value === 'function' ? 'a function' : messageOf(value);
  } catch {
    text = 'an object';
  }
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/** The sentence that says why `name` cannot be `value`. */
export function explain(thrown: unknown, name: string, value: unknown, secret: boolean): string {
  const { verdict, quote, part }: Grounds = isRefusal(thrown) ? thrown.refusal : { quote: messageOf(thrown) };
  const reason = isRefusal(thrown) ? thrown.message : 'could not be checked';
  if (secret)
    return `${name} ${reason}${verdict ? `: ${scrub(verdict, [value, part?.value])}` : ''} (its value is secret)`;
  const more = verdict ?? quote;
  const found = part ? part.value : value;
  return `${name}${pathOf(thrown)} ${reason}${more ? `: ${more}` : ''} (found ${found === undefined ? 'nothing' : show(found)})`;
}

/** Whether a text may quote a value or one of its keys. There is no telling how an instance would be quoted. */
function mayQuote(text: string, value: unknown): boolean {
  if (isList(value)) return value.some((item) => mayQuote(text, item));
  if (isRecord(value)) return Object.entries(value).some((member) => mayQuote(text, member));
  if (value === undefined || value === null) return false;
  return typeof value === 'object' || scrub(text, typeof value === 'boolean' ? String(value) : value) !== text;
}

/** What `explain` says, as data. `above` leads to the value that was refused, if that is itself a part. */
export function detailsOf(thrown: unknown, secret: boolean, above: Keys = []): ProblemDetails {
  if (!isRefusal(thrown)) return CHECK;
  const { broken, verdict, checked, quote, part } = thrown.refusal;
  const { path: below = [], ...rule } = broken;
  const path = secret ? [] : [...above, ...(part?.keys ?? []), ...below];
  const message = verdict ?? quote;
  const isHarmless = !secret || (verdict !== undefined && !mayQuote(verdict, checked));
  const hasMessage = rule.rule === 'check' && message !== undefined && isHarmless;
  return { ...rule, ...(hasMessage && { message }), ...(path.length > 0 && { path }) };
}

/** For a check that can see other variables: drops a message that quotes one of these secrets. */
export function withoutSecrets(details: ProblemDetails, secrets: unknown): ProblemDetails {
  const message = details.rule === 'check' ? (details.message ?? '') : '';
  return scrub(message, secrets) === message ? details : CHECK;
}
