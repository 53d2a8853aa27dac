import { detached } from './data.js';
import type { ProblemDetails } from './problem-details.js';

/** What went wrong, for programs. The manual lists each code with its remedy. */
export type ProblemCode =
  | 'unknown-variable'
  | 'invalid-value'
  | 'missing-value'
  | 'locked'
  | 'forbidden'
  | 'invalid-schema'
  | 'invalid-use'
  | 'malformed-profile'
  | 'missing-profile'
  | 'unreadable-profile'
  | 'ambiguous-entry'
  | 'deprecated'
  | 'unknown-encoding'
  | 'limit-exceeded'
  | 'save-failed'
  | 'unsaved-changes'
  | 'migration-failed'
  | 'watch-failed'
  | 'handler-failed'
  | 'dispatch-cycle'
  | 'disconnected'
  | 'encryption-unavailable';

/** Where something stands in a text. */
export interface Position {
  /** The line, counted from 1. */
  readonly line?: number;
  /** The column, counted from 1. */
  readonly column?: number;
}

/** Something that went wrong, as plain data. It never holds a secret's value. */
export interface Problem extends Position {
  /** The kind of trouble. */
  readonly code: ProblemCode;
  /** After an `error` something was skipped or refused. A `warning` is only suspicious. */
  readonly severity: 'error' | 'warning';
  /** A whole sentence, which starts with `file:line:column:` as far as those are known. */
  readonly message: string;
  /** The variable or group concerned. */
  readonly name?: string;
  /** The profile concerned; for a file, its path. */
  readonly profile?: string;
  /**
   * For a problem about a value: the rule that was broken and its figures, for a program that words it by itself.
   * On a problem found in a profile it is not enumerable, though `JSON.stringify` includes it.
   */
  readonly details?: ProblemDetails;
  /** The error behind it. */
  readonly cause?: unknown;
  /** Where the message ends in advice for the programmer: the option that would help, and those last words. */
  readonly advice?: { readonly option: string; readonly text: string };
}

/** A problem's message in its parts, for a program that words it for its own users. */
export interface ProblemParts {
  /** `file:line:column: ` as far as those are known, or nothing. */
  readonly place: string;
  /** What is wrong, without the place before it and the advice after it. */
  readonly reason: string;
}

/** Receives the trouble that is reported rather than thrown. */
export type ProblemHandler = (problem: Problem) => void;

type Facts = Partial<Omit<Problem, 'code' | 'message'>>;

const BRAND = Symbol.for('varistore.error');

/** Everything that varistore throws. */
export class ConfigError extends Error {
  /** The code of the first error among the problems. */
  readonly code: ProblemCode;
  /** Every problem behind this error. */
  readonly problems: readonly Problem[];

  /** Takes one problem, or a list of at least one. */
  constructor(problems: Problem | readonly Problem[]) {
    const all = 'code' in problems ? [problems] : problems;
    const first = all.find(isError) ?? all[0];
    super(all.map(({ message }) => message).join('\n'), first?.cause === undefined ? {} : { cause: first.cause });
    this.name = 'ConfigError';
    this.code = first?.code ?? 'invalid-use';
    this.problems = all;
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /** @internal Also knows the errors of another copy of the library. A subclass is checked as usual. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // Naming the class here would make the build rename it, which shows when an error is printed.
    const isSubclass = !Object.hasOwn(this.prototype, BRAND);
    return isSubclass ? super[Symbol.hasInstance](value) : BRAND in Object(value);
  }
}

export function isError({ severity }: Problem): boolean {
  return severity === 'error';
}

function placeOf({ profile, line, column }: Facts): string {
  return profile === undefined ? '' : `${[profile, line, column].filter(Boolean).join(':')}: `;
}

/** Makes a problem, an error unless the facts say otherwise, and puts its place before the text. */
export function problem(code: ProblemCode, text: string, facts: Facts = {}): Problem {
  const given = Object.entries(facts)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, typeof value === 'string' ? detached(value) : value] as const);
  const message = detached(placeOf(facts) + text + (facts.advice?.text ?? ''));
  return { code, severity: 'error', message, ...Object.fromEntries(given) };
}

export function warning(code: ProblemCode, text: string, facts: Facts = {}): Problem {
  return problem(code, text, { ...facts, severity: 'warning' });
}

export function failure(code: ProblemCode, text: string, facts?: Facts): ConfigError {
  return new ConfigError(problem(code, text, facts));
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** The error for an argument that is no instance of our class `kind`. With that class's tag, it is another copy's. */
export function notOurs(given: unknown, kind: string, text: string): ConfigError {
  if (tagOf(given) !== kind) return failure('invalid-use', text);
  const cause = `this ${kind} comes from another copy of varistore`;
  const remedy = 'install one version (see "npm ls varistore"), and load it only by import or only by require';
  return failure('invalid-use', `${cause}: ${remedy}`);
}

/** Takes a problem's message apart. */
export function partsOfProblem(found: Problem): ProblemParts {
  const { message, advice } = found;
  const place = message.startsWith(placeOf(found)) ? placeOf(found) : '';
  const end = advice && message.endsWith(advice.text) ? message.length - advice.text.length : message.length;
  return { place, reason: message.slice(place.length, end) };
}

/** A problem's message without its place. */
export function textOf(found: Problem): string {
  return found.message.slice(partsOfProblem(found).place.length);
}

/** Programs compare the problems of a profile with objects that have no `details`, so there it is not enumerable. */
function withHiddenDetails(found: Problem, details: ProblemDetails | undefined): Problem {
  if (!details) return found;
  return Object.defineProperties(found, {
    details: { value: details },
    toJSON: { value: () => ({ ...found, details }) },
  });
}

/** Says which profile a problem belongs to, where its maker (a format, say) could not know. */
export function inProfile(found: Problem, profile: string): Problem {
  if (found.profile !== undefined) return found;
  const { code, message, advice, details, ...facts } = found;
  return withHiddenDetails({ ...problem(code, message, { ...facts, profile }), ...(advice && { advice }) }, details);
}

/** What an error says, whatever was thrown. */
export function messageOf(thrown: unknown): string {
  try {
    // Under Jest, Node's own errors come from another realm.
    const isAnError = thrown instanceof Error || tagOf(thrown) === 'Error';
    return isAnError ? (thrown as Error).message : String(thrown);
  } catch {
    return 'an object that has no text';
  }
}

/** The problems of a `ConfigError`. Any other error becomes one problem with the given code. */
export function problemsOf(thrown: unknown, code: ProblemCode, lead: string): readonly Problem[] {
  if (thrown instanceof ConfigError) return thrown.problems;
  return [problem(code, `${lead}: ${messageOf(thrown)}`, { cause: thrown })];
}

function printProblem({ severity, message }: Problem): void {
  console[severity === 'error' ? 'error' : 'warn'](`varistore: ${message}`);
}

/** Wraps the user's `onProblem`, so that not even a fault in it reaches the host. */
export function reporter(onProblem: (problem: Problem) => unknown = printProblem): ProblemHandler {
  return (found) => {
    const fallBack = (thrown: unknown): void => {
      printProblem({ ...found, message: `${found.message} (onProblem failed too: ${messageOf(thrown)})` });
    };
    try {
      const result = onProblem(found);
      if (result instanceof Promise) result.catch(fallBack);
    } catch (thrown) {
      fallBack(thrown);
    }
  };
}
