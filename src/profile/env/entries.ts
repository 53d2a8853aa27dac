// From the names and texts of an environment to the entries of a profile.
import type { Documented } from '../../model/change.js';
import { addTo } from '../../model/data.js';
import { groupsAround } from '../../model/names.js';
import { type Position, problem, type ProblemHandler, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import { mountEntry } from '../naming.js';
import type { ProfileContext } from '../profile.js';
import type { Look } from './look.js';
import { Targets } from './targets.js';

/** A variable of an environment. */
export interface Given extends Position {
  readonly name: string;
  /** Asked for only if the name means something. Gives `undefined` if it cannot be had. */
  readonly text: () => string | undefined;
}

export interface Naming {
  readonly prefix: string;
  /** Whether the prefix and the names that `env` options give match in any letter case. */
  readonly ignoresCase: boolean;
}

/** What a given variable offers to a name of the profile. */
interface Offer {
  readonly given: Given;
  readonly key: string;
  readonly rank: number;
  /** Its text is the path of a file that holds the value. */
  readonly isPath: boolean;
}

const FILE_SUFFIX = /(?<=.)_FILE$/i;
/** The name that an `env` option gives is shared with other programs, so any spelling under the prefix beats it. */
const SHARED = Infinity;
/** Bounds the search for slips, as for a file. */
const MOST_COMPARISONS = 500_000;

/** Those of the last read, as every `extend` reads the environment again. */
const lastTargets = new WeakMap<ProfileContext, Targets>();

function placeOf({ line, column }: Given): Position {
  return { line, column };
}

function entryOf(key: string, text: string | undefined, given: Given): Entry[] {
  return text === undefined ? [] : [{ key, text, textOnly: true, ...placeOf(given) }];
}

class Matcher {
  readonly #targets: Targets;
  /** How many more unknown names are compared with the declared ones. */
  #searches: number;
  /** The variables that have an `env` option, by that name. */
  readonly #shared = new Map<string, string[]>();

  constructor(
    variables: readonly Documented[],
    targets: Targets,
    private readonly naming: Naming,
    private readonly report: ProblemHandler,
  ) {
    this.#targets = targets;
    this.#searches = MOST_COMPARISONS / variables.length;
    for (const { name, env } of variables) if (env !== undefined) addTo(this.#shared, fold(env, naming), name);
  }

  offersOf(given: Given): Offer[] {
    const { name } = given;
    const { prefix } = this.naming;
    const base = name.replace(FILE_SUFFIX, '');
    const offers = this.#offers(given, name) ?? (base === name ? undefined : this.#offers(given, base));
    const rest = withoutPrefix(name, this.naming);
    if (offers || rest === undefined) return offers ?? [];
    const near = this.#searches-- > 0 ? this.#nearest(rest) : undefined;
    if (near === undefined && prefix === '') return [];
    const hint = near === undefined ? '' : `; did you mean ${prefix}${near}?`;
    const text = `${name} is not a variable of the schema, and is ignored${hint}`;
    this.report(warning('unknown-variable', text, { name, ...placeOf(given) }));
    return [];
  }

  #nearest(rest: string): string | undefined {
    const { slips } = this.#targets;
    if (this.naming.prefix === '') return slips.nearMiss(rest);
    const stem = rest.replace(FILE_SUFFIX, '');
    const nearStem = stem === rest ? undefined : slips.nearest(stem);
    return nearStem === undefined ? slips.nearest(rest) : `${nearStem}_FILE`;
  }

  /** Gives `undefined` if the name means nothing. */
  #offers(given: Given, name: string): Offer[] | undefined {
    const isPath = name !== given.name;
    const keys = this.#shared.get(fold(name, this.naming));
    const shared = keys?.map((key) => ({ given, key, rank: SHARED, isPath }));
    const rest = withoutPrefix(name, this.naming);
    // With no prefix, LOG_FILE or SSL_CERT_FILE is most likely another program's.
    const isOurs = ({ isSecret }: { isSecret: boolean }): boolean => !isPath || isSecret || this.naming.prefix !== '';
    const meanings = rest === undefined ? [] : this.#targets.meaningsOf(rest).filter(isOurs);
    const [only, another] = meanings;
    if (only && !another) return [...(shared ?? []), { given, key: only.key, rank: only.rank, isPath }];
    if (!another || shared) return shared;
    const choices = meanings.map(({ key }) => key).join(' or ');
    const remedy = meanings.map(
      ({ key }) => this.naming.prefix + key.replaceAll('.', '__') + given.name.slice(name.length),
    );
    const text = `${given.name} could mean ${choices}, so it is ignored; write ${remedy.join(' or ')}`;
    this.report(warning('ambiguous-entry', text, placeOf(given)));
    return [];
  }
}

function fold(name: string, { ignoresCase }: Naming): string {
  return ignoresCase ? name.toUpperCase() : name;
}

function withoutPrefix(name: string, naming: Naming): string | undefined {
  const { length } = naming.prefix;
  const isOurs = name.length > length && fold(name.slice(0, length), naming) === fold(naming.prefix, naming);
  return isOurs ? name.slice(length) : undefined;
}

/** The offer that counts among those to one name. */
function choose(all: readonly Offer[], report: ProblemHandler): Offer | undefined {
  // Templates of containers pass on what is not set as empty.
  const filled = all.filter(({ given }) => given.text() !== '');
  const offers = filled.some(({ isPath }) => isPath) ? filled : all.filter(({ isPath }) => !isPath);
  const own = offers.filter(({ rank }) => rank !== SHARED);
  const rivals = (own.length > 0 ? own : offers).toSorted(
    (a, b) => Number(a.isPath) - Number(b.isPath) || a.rank - b.rank,
  );
  const [first, second] = rivals;
  if (!first || !second) return first;
  const both = ({ given }: Offer): string => `${first.given.name} and ${given.name} both give ${first.key}`;
  const path = rivals.find(({ isPath }) => isPath !== first.isPath);
  if (path)
    report(problem('ambiguous-entry', `${both(path)}, so the file is not read; remove one`, placeOf(path.given)));
  const isTie = second.rank === first.rank && second.isPath === first.isPath;
  if (!isTie || second.given.text() === first.given.text()) return first;
  report(warning('ambiguous-entry', `${both(second)}, so neither is read`, placeOf(second.given)));
  return undefined;
}

export function entriesOfEnvironment(
  all: readonly Given[],
  naming: Naming,
  context: ProfileContext,
  look: Look,
): Entry[] {
  if (!context.names) {
    return all.flatMap((given) => {
      const rest = withoutPrefix(given.name, naming);
      return rest === undefined ? [] : entryOf(rest.replaceAll('__', '.'), given.text(), given);
    });
  }
  const variables = context.describe();
  const scalars = new Set(variables.filter(({ shape }) => shape?.kind === 'scalar').map(({ name }) => name));
  const targets = (lastTargets.get(context) ?? new Targets()).with(variables);
  lastTargets.set(context, targets);
  const matcher = new Matcher(variables, targets, naming, look.report);
  const byKey = new Map<string, Offer[]>();
  for (const given of all) for (const offer of matcher.offersOf(given)) addTo(byKey, offer.key, offer);
  const chosen = [...byKey.values()].flatMap((offers) => choose(offers, look.report) ?? []);
  const givenInParts = new Set(chosen.flatMap(({ key, rank }) => (rank === SHARED ? [] : [...groupsAround(key), ''])));
  const entries = chosen.flatMap(({ given, key, rank, isPath }) => {
    if (rank === SHARED && !scalars.has(key) && givenInParts.has(key)) return [];
    const text = given.text();
    const value = isPath && text !== undefined ? look.namedFile(text, given) : text;
    return entryOf(key, value, given);
  });
  const mount = entries.find(({ key }) => key === '');
  return mount ? [mountEntry(mount)] : entries;
}
