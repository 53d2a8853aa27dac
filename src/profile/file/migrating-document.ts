// Each edit parses the file again, so the edits of a migration that cannot affect each other are made together.
import type { Change } from '../../model/change.js';
import { type Data, sameData } from '../../model/data.js';
import { groupsAround, isIndex, splitName } from '../../model/names.js';
import { NameIndex } from '../../model/tree/name-index.js';
import type { Entry } from '../../model/tree/tree.js';
import type { Document } from './document.js';

/** The innermost item of a list that a name means or lies in, if any. */
function itemOf(name: string): string | undefined {
  return [name, ...groupsAround(name)].find((each) => isIndex(splitName(each)[1]));
}

/** Each group around a name, in lower case, and how the name passes it: in which spelling, and whether by a number. */
function waysOf(name: string): [group: string, way: string][] {
  const inner = [name, ...groupsAround(name)];
  return groupsAround(name).map((group, at) => [
    group.toLowerCase(),
    `${isIndex(splitName(inner[at] ?? '')[1])} ${group}`,
  ]);
}

/** A step may go on to change the value that it has set. Gives `undefined` if the changes are not plain data. */
function copiesOf(changes: readonly Change[]): Change[] | undefined {
  try {
    const copies = changes.map((change) =>
      change.value === undefined ? change : { ...change, value: JSON.parse(JSON.stringify(change.value)) as Data },
    );
    return copies.every(({ value }, at) => sameData(value, changes[at]?.value)) ? copies : undefined;
  } catch {
    return undefined;
  }
}

/** A document that a migration is editing. It behaves as if each edit were made at once. */
export class MigratingDocument {
  readonly #waiting: Change[] = [];
  /** The names of the waiting changes, in lower case, and the ways to them. */
  readonly #names = new Set<string>();
  readonly #ways = new Map<string, string>();
  #defers = false;
  #wasRefused = false;

  constructor(
    /** It lacks the edits that wait, of which there are none between steps. */
    public document: Document,
    /** Throws if a change cannot be written. */
    private readonly write: (document: Document, changes: readonly Change[]) => Document,
  ) {}

  /**
   * Runs one step. If an edit that waited is refused, the step starts over with none waiting, so that the call at fault
   * is the one that throws: the step may catch that.
   */
  run<T>(step: () => T): T {
    const { document } = this;
    this.#defers = true;
    this.#wasRefused = false;
    try {
      const result = step();
      if (this.#finish()) return result;
    } catch (thrown) {
      if (this.#finish()) throw thrown;
    }
    this.document = document;
    return step();
  }

  find(name: string): readonly Entry[] {
    if (this.#isAffected(name)) this.#flush();
    return NameIndex.of(this.document.entries).find(name);
  }

  /** Makes a set, a removal, or the two changes of a move. */
  edit(changes: readonly Change[]): void {
    if (changes.some(({ name }) => this.#isAffected(name))) this.#flush();
    const copies = this.#defers && this.#keepsNumbers(changes) ? copiesOf(changes) : undefined;
    if (!copies) {
      this.#flush();
      this.document = this.write(this.document, changes);
      return;
    }
    for (const change of copies) {
      this.#waiting.push(change);
      this.#names.add(change.name.toLowerCase());
      for (const [group, way] of waysOf(change.name)) this.#ways.set(group, way);
    }
  }

  /** Whether no item of a list can come or go, which would give others new numbers. */
  #keepsNumbers(changes: readonly Change[]): boolean {
    const [item, another] = changes.map(({ name }) => itemOf(name));
    if (item === undefined) return another === undefined;
    const staysInside = changes.every(({ name }) => name !== item && itemOf(name) === item);
    const isRemoval = changes.every(({ value }) => value === undefined);
    return staysInside && !isRemoval && NameIndex.of(this.document.entries).find(item).length > 0;
  }

  /** Whether a waiting change is of this name, inside it or around it, or may reach it by another spelling. */
  #isAffected(name: string): boolean {
    const folded = name.toLowerCase();
    if (name === '' || this.#names.has('') || this.#names.has(folded) || this.#ways.has(folded)) return true;
    return waysOf(name).some(([group, way]) => this.#names.has(group) || (this.#ways.get(group) ?? way) !== way);
  }

  /** Returns false if the step must start over. */
  #finish(): boolean {
    this.#defers = false;
    try {
      this.#flush();
    } catch {
      // The second run throws it where it belongs.
    }
    return !this.#wasRefused;
  }

  #flush(): void {
    const changes = this.#waiting.splice(0);
    if (changes.length === 0) return;
    this.#names.clear();
    this.#ways.clear();
    try {
      this.document = this.write(this.document, changes);
    } catch (thrown) {
      this.#wasRefused = true;
      throw thrown;
    }
  }
}
