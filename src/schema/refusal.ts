// Why a value was refused. The parts stay apart until it is known whether the variable is a secret.
import { messageOf } from '../model/problem.js';
import { scrub } from '../model/secrets.js';

interface Details {
  /** The message of a user's check. It is scrubbed for a secret. */
  verdict?: string;
  /** The message of someone else's parser or validator. It may quote any part of a secret, so it is then dropped. */
  quote?: string;
  /** The part of a list, record or object that was refused, and its value. */
  part?: { path: string; value: unknown };
}

interface Refusal extends Error {
  readonly refusal: Details;
}

const LONGEST_SHOWN = 80;

/** Refuses a value. `reason` follows the variable's name, and never quotes the value. */
export function refuse(reason: string, details: Details = {}): never {
  throw Object.assign(new Error(reason), { refusal: details });
}

function isRefusal(thrown: unknown): thrown is Refusal {
  return thrown instanceof Error && 'refusal' in thrown;
}

/** Runs a user's function, and turns what it throws into a refusal. */
export function foreign<T>(reason: string, run: () => T): T {
  try {
    return run();
  } catch (thrown) {
    refuse(reason, { quote: messageOf(thrown) });
  }
}

/** Works on one part of a value, and adds that part's key to a refusal. */
export function inPart<T>(key: string | number, value: unknown, run: () => T): T {
  try {
    return run();
  } catch (thrown) {
    if (isRefusal(thrown)) {
      const inner = thrown.refusal.part ?? { path: '', value };
      thrown.refusal.part = { path: `.${key}${inner.path}`, value: inner.value };
    }
    throw thrown;
  }
}

/** The way to the part that was refused, such as `.servers.0`. */
export function pathOf(thrown: unknown): string {
  return isRefusal(thrown) ? (thrown.refusal.part?.path ?? '') : '';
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
  const { verdict, quote, part }: Details = isRefusal(thrown) ? thrown.refusal : { quote: messageOf(thrown) };
  const reason = isRefusal(thrown) ? thrown.message : 'could not be checked';
  if (secret)
    return `${name} ${reason}${verdict ? `: ${scrub(verdict, [value, part?.value])}` : ''} (its value is secret)`;
  const more = verdict ?? quote;
  const found = part ? part.value : value;
  return `${name}${part?.path ?? ''} ${reason}${more ? `: ${more}` : ''} (found ${found === undefined ? 'nothing' : show(found)})`;
}
