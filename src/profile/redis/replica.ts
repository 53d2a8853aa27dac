import { type Edit, type Loss, type Revision, type Snapshot, snapshotOf } from './layout.js';

/** The local copy of the hash, together with the values that Redis has lost. */
export class Replica {
  /** Replaced whenever a text changes, and never changed in place. */
  fields: ReadonlyMap<string, string> = new Map();
  revision: Revision = snapshotOf([]).revision;
  /** The names in `fields` that the hash should have and does not. */
  #lost = new Set<string>();
  /** The last revision that had them. */
  #lostAfter = this.revision;

  get hasLoss(): boolean {
    return this.#lost.size > 0;
  }

  get loss(): Loss | undefined {
    if (!this.hasLoss) return undefined;
    return { revision: this.#lostAfter, fields: [...this.fields].filter(([name]) => this.#lost.has(name)) };
  }

  /** Whether this revision is the one held, or an earlier one. */
  includes({ history, count }: Revision): boolean {
    return history === this.revision.history && count <= this.revision.count;
  }

  /** Applies the save that follows directly on the revision held. */
  advance({ set, remove }: Edit, to: Revision): void {
    const fields = new Map(this.fields);
    for (const [name, text] of set) fields.set(name, text);
    for (const name of remove) fields.delete(name);
    const names = [...remove, ...set.map(([name]) => name)];
    for (const name of names) this.#lost.delete(name);
    if (names.some((name) => fields.get(name) !== this.fields.get(name))) this.fields = fields;
    this.revision = to;
  }

  /** Takes the whole hash. A name that is gone was removed if the history runs on, and lost if it does not. */
  take({ revision, fields }: Snapshot): void {
    const runsOn = revision.history === this.revision.history && revision.count >= this.revision.count;
    if (!this.hasLoss) this.#lostAfter = this.revision;
    // A save that writes lost values back takes up their history again.
    const isMended = !runsOn && revision.history === this.#lostAfter.history && revision.count > this.#lostAfter.count;
    const doubted = isMended ? [] : [...this.fields].filter(([name]) => !runsOn || this.#lost.has(name));
    const present = new Set(doubted.length > 0 ? [...fields.keys()].map((name) => name.toLowerCase()) : []);
    const lost = doubted.filter(([name]) => !present.has(name.toLowerCase()));
    this.#lost = new Set(lost.map(([name]) => name));
    this.#become(new Map([...fields, ...lost]), revision);
  }

  /** Takes the whole hash as our own save left it, with nothing missing. */
  takeMended({ revision, fields }: Snapshot): void {
    this.#lost.clear();
    this.#become(fields, revision);
  }

  #become(fields: ReadonlyMap<string, string>, revision: Revision): void {
    const old = this.fields;
    if (old.size !== fields.size || [...fields].some(([name, text]) => old.get(name) !== text)) this.fields = fields;
    this.revision = revision;
  }
}
