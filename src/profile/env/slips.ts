// Which declared name an unknown one in the environment is a slip for.
import { nearestName, nearMiss } from '../../model/names.js';
import { usualSpelling } from './spelling.js';

type Choose = (given: string, spellings: readonly string[]) => string | undefined;

/** A search among the spellings of a list of names that only grows. It compares no pair twice. */
class Search {
  readonly #spellings: string[] = [];
  readonly #nameBySpelling = new Map<string, string>();
  readonly #results = new Map<string, { readonly seen: number; readonly found: string | undefined }>();
  #spelled = 0;

  constructor(
    private readonly names: readonly string[],
    private readonly spell: (name: string) => string[],
    private readonly choose: Choose,
  ) {}

  find(given: string): { spelling: string; name: string } | undefined {
    for (const name of this.names.slice(this.#spelled)) {
      for (const spelling of this.spell(name)) {
        this.#spellings.push(spelling);
        this.#nameBySpelling.set(spelling, name);
      }
    }
    this.#spelled = this.names.length;
    const last = this.#results.get(given);
    const found = this.choose(given, [last?.found ?? []].flat().concat(this.#spellings.slice(last?.seen)));
    this.#results.set(given, { seen: this.#spellings.length, found });
    return found === undefined ? undefined : { spelling: found, name: this.#nameBySpelling.get(found) ?? found };
  }
}

const nearestOrInOtherGroup: Choose = (given, spellings) => {
  const slips = Math.min(4, Math.ceil(given.length / 3));
  const upper = given.toUpperCase();
  const differsByGroup = (name: string): boolean => name.endsWith(`_${upper}`) || upper.endsWith(`_${name}`);
  return nearestName(given, spellings, slips) ?? spellings.find(differsByGroup);
};

function inWords(name: string): string {
  return name.replace(/_+/g, '.');
}

export class Slips {
  /** The current names. More may be added at the end. */
  readonly names: string[] = [];
  readonly #single = new Search(this.names, (name) => [usualSpelling(name, '_')], nearestOrInOtherGroup);
  readonly #double = new Search(this.names, (name) => [usualSpelling(name, '__')], nearestOrInOtherGroup);
  /** As declared, and with a dot after each word. */
  readonly #dotted = new Search(
    this.names,
    (name) => [name, inWords(usualSpelling(name, '_'))],
    (given, spellings) => nearestName(given, spellings, 2),
  );

  /** The name that one which means nothing is most likely a slip for, in the same style. */
  nearest(given: string): string | undefined {
    return (given.includes('__') ? this.#double : this.#single).find(given)?.spelling;
  }

  /** The same for a name with no prefix, which is most likely another program's unless it is very near. */
  nearMiss(given: string): string | undefined {
    for (const dotted of [given.replaceAll('__', '.'), inWords(given)]) {
      const near = this.#dotted.find(dotted);
      if (near && nearMiss(dotted, [near.spelling]) !== undefined)
        return usualSpelling(near.name, given.includes('__') ? '__' : '_');
    }
    return undefined;
  }
}
