// Which variable, or which part of one, a name in the environment means.
import type { Documented } from '../../model/change.js';
import { addTo } from '../../model/data.js';
import { levelsOf, MAX_DEPTH } from '../../model/limits.js';
import { groupsAround, isIndex, joinName } from '../../model/names.js';
import type { Shape } from '../../model/tree/shape.js';
import { Slips } from './slips.js';
import { lettersOf, spells } from './spelling.js';

/** A variable, under its name or an old one, or a field of one. */
interface Target {
  readonly name: string;
  readonly shape: Shape | undefined;
  readonly isSecret: boolean;
  readonly isOld: boolean;
}

/** What a name may mean. */
export interface Meaning {
  /** The dotted name. */
  readonly key: string;
  readonly isSecret: boolean;
  /** Of two spellings of one name, that with the lower rank wins. */
  readonly rank: number;
}

/** The name itself, the name in another letter case, its words with `__` between the groups, and its words alone. */
const RANKS = { exact: 0, anyCase: 1, parted: 2, words: 3 };

function rankOf(key: string, name: string): number | undefined {
  if (key === name) return RANKS.exact;
  if (key.toLowerCase() === name.toLowerCase()) return RANKS.anyCase;
  if (!spells(key, name)) return undefined;
  return key.includes('.') && levelsOf(key) === levelsOf(name) ? RANKS.parted : RANKS.words;
}

function best<T extends { readonly rank: number }>(found: readonly T[]): T[] {
  const least = Math.min(...found.map(({ rank }) => rank));
  return found.filter(({ rank }) => rank === least);
}

/** The steps into a value, with each field as it is declared; `undefined` if the value has no such part. */
function partsIn(shape: Shape | undefined, steps: readonly string[]): string[] | undefined {
  const [step, ...rest] = steps;
  if (step === undefined || !shape || shape.kind === 'any') return [...steps];
  if (shape.kind === 'scalar' || (shape.kind === 'list' && !isIndex(step))) return undefined;
  // The key of a record may hold dots.
  if (shape.item?.kind === 'scalar' && shape.kind === 'record') return [...steps];
  if (!shape.fields) {
    const inner = partsIn(shape.item, rest);
    return inner && [step, ...inner];
  }
  const ranked = [...shape.fields].flatMap(([name, field]) => {
    const length = levelsOf(name);
    const rank = rankOf(steps.slice(0, length).join('.'), name);
    const inner = rank === undefined ? undefined : partsIn(field, steps.slice(length));
    return rank === undefined || !inner ? [] : { rank, parts: [name, ...inner] };
  });
  const [only, another] = best(ranked);
  return another ? undefined : only?.parts;
}

/** The declared names. */
export class Targets {
  readonly slips = new Slips();
  readonly #byLetters = new Map<string, Target[]>();
  #variables: readonly Documented[] = [];

  /** The targets of these variables. Where `extend` has added some, only those are worked out. */
  with(variables: readonly Documented[]): Targets {
    const known = this.#variables;
    const isKept = ({ name, shape }: Documented, at: number): boolean =>
      variables[at]?.name === name && variables[at].shape === shape;
    const targets = variables.length > known.length && known.every(isKept) ? this : new Targets();
    for (const { name, shape, isSecret = false, oldNames = [] } of variables.slice(targets.#variables.length)) {
      targets.#add({ name, shape, isSecret, isOld: false });
      for (const old of oldNames) targets.#add({ name: old, shape, isSecret, isOld: true });
    }
    targets.#variables = variables;
    return targets;
  }

  /** What a name without its prefix means. Several meanings are equally likely. */
  meaningsOf(given: string): Meaning[] {
    const key = given.replaceAll('__', '.');
    if (levelsOf(key) > MAX_DEPTH) return [];
    // The empty name is that of a mount which is itself a variable.
    const found = [key, ...groupsAround(key), ''].flatMap((head) => {
      const steps = head === key ? [] : key.slice(head === '' ? 0 : head.length + 1).split('.');
      return (this.#byLetters.get(lettersOf(head)) ?? []).flatMap(({ name, shape, isSecret, isOld }) => {
        const rank = rankOf(head, name);
        const parts = rank === undefined ? undefined : partsIn(shape, steps);
        return rank === undefined || !parts ? [] : { key: parts.reduce(joinName, name), isSecret, rank, isOld, head };
      });
    });
    const likeliest = best(found);
    const longest = likeliest.filter(({ head }) => head === likeliest[0]?.head);
    const current = longest.some(({ isOld }) => !isOld) ? longest.filter(({ isOld }) => !isOld) : longest;
    return [...new Map(current.map((meaning) => [meaning.key, meaning])).values()];
  }

  #add(target: Target): void {
    addTo(this.#byLetters, lettersOf(target.name), target);
    if (!target.isOld && target.name !== '') this.slips.names.push(target.name);
    for (const [key, shape] of target.shape?.fields ?? [])
      this.#add({ ...target, name: joinName(target.name, key), shape });
  }
}
