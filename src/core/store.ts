import { isThenable } from '../model/data.js';
import { ConfigError, failure, type ProblemHandler, reporter } from '../model/problem.js';
import type { Branch } from './branch.js';
import { Catalog } from './catalog.js';
import { type Claim, claimsOn } from './inspection.js';
import type { Layer } from './layer.js';
import { Scheduler } from './scheduler.js';
import { RESET, Sets } from './sets.js';
import type { Slot } from './slot.js';

/** What each variable was before a batch first changed it. */
type Journal = Map<Slot, { readonly value: unknown; readonly sets: Sets | undefined }>;

/** `areEdits`: they were set or reset here, rather than changed by a layer. */
type Follower = (slots: readonly Slot[], areEdits: boolean) => void;

/** The inside of a Configuration: its variables, its layers, and the sets and batches that change them. */
export class Store {
  readonly scheduler: Scheduler;
  readonly catalog: Catalog;
  /** From low to high. */
  layers: readonly Layer[] = [];
  /** The variables whose last set or reset is still to be saved, in the order of their first. */
  readonly unsaved = new Set<Slot>();
  /** Counts sets, resets and outside edits, to tell which is the latest. */
  clock = 0;
  /** Called for each commit of sets and resets, before its handlers run. */
  onEdit: (() => void) | undefined;
  /** Called before a list, record or object is set, or any variable is reset, with the new value or `RESET`. */
  beforeEdit: ((slot: Slot, sets: Sets, value: unknown) => void) | undefined;
  /** The journal of the innermost batch under way. */
  #journal: Journal | undefined;
  /** Those of the batches around it, the outermost first. */
  readonly #outerJournals: Journal[] = [];
  readonly #afterBatch: (() => void)[] = [];
  #followers: Set<Follower> | undefined;

  constructor(schema: unknown, onProblem?: ProblemHandler) {
    this.scheduler = new Scheduler(reporter(onProblem), () => this.#secrets());
    this.catalog = new Catalog(schema, this.scheduler);
  }

  get inBatch(): boolean {
    return this.#journal !== undefined;
  }

  set(slot: Slot, value: unknown, persist: boolean): void {
    if (slot.guarded && !this.#journal) {
      this.#setInBatch(slot, value, persist);
      return;
    }
    const kept = slot.accept(value);
    const sets = this.#edit(slot);
    if (typeof kept === 'object') this.beforeEdit?.(slot, sets, kept);
    if (persist) {
      this.#markUnsaved(slot, sets, kept);
    } else {
      sets.transient = kept;
      sets.transientAt = ++this.clock;
    }
    slot.assign(kept);
    if (this.#journal) return;
    this.onEdit?.();
    if (this.#followers) this.tellFollowers([slot], true);
    this.scheduler.flush();
  }

  reset(slot: Slot): void {
    this.batch(() => {
      const sets = this.#edit(slot);
      this.beforeEdit?.(slot, sets, RESET);
      this.#markUnsaved(slot, sets, RESET);
      slot.resolve(this.layers);
    });
  }

  batch<T>(run: () => T): T {
    return this.scheduler.hold(() => {
      try {
        return this.#runBatch(run);
      } finally {
        if (!this.#journal) this.#endBatches();
      }
    });
  }

  /** Calls `run` as soon as the batch under way has been committed or rolled back. */
  afterBatch(run: () => void): void {
    this.#afterBatch.push(run);
  }

  /** Rolls back the batches under way, for a program that exits inside one. */
  abandonBatches(): void {
    for (let journal = this.#journal; journal; journal = this.#outerJournals.pop()) this.#rollBack(journal);
    this.#journal = undefined;
    this.#endBatches();
  }

  /** Replaces a variable's runtime layer, or takes note that it has changed. The caller resolves the variable. */
  putSets(slot: Slot, sets: Sets | undefined): void {
    slot.sets = sets;
    if (sets?.unsaved === undefined) this.unsaved.delete(slot);
    else this.unsaved.add(slot);
  }

  /** What each layer says of a variable. A mirror has no layers of its own, and answers with its host's. */
  claimsOn(slot: Slot): readonly Claim[] {
    return claimsOn(slot, this.layers);
  }

  /**
   * Tells `follower`, before each commit's handlers run, of the variables whose value or source it may have changed.
   * Returns the function that stops it.
   */
  follow(follower: Follower): () => void {
    const followers = (this.#followers ??= new Set());
    followers.add(follower);
    return () => void followers.delete(follower);
  }

  /** With no list, any variable may have changed. */
  tellFollowers(slots?: readonly Slot[], areEdits = false): void {
    for (const follower of this.#followers ?? []) follower(slots ?? [...this.catalog.slots.values()], areEdits);
  }

  #runBatch<T>(run: () => T): T {
    const outer = this.#journal;
    const journal: Journal = new Map();
    let result: T;
    if (outer) this.#outerJournals.push(outer);
    this.#journal = journal;
    this.scheduler.tentative = true;
    try {
      result = run();
      if (isThenable(result)) throw failure('invalid-use', 'a batch must be synchronous: it cannot span an await');
      if (!outer) this.#checkGroups(journal);
    } catch (thrown) {
      this.#rollBack(journal);
      throw thrown;
    } finally {
      this.#journal = this.#outerJournals.pop();
      this.scheduler.tentative = outer !== undefined;
    }
    if (outer) for (const [slot, before] of journal) outer.set(slot, outer.get(slot) ?? before);
    else this.#commit(journal);
    return result;
  }

  #endBatches(): void {
    for (const run of this.#afterBatch.splice(0)) run();
  }

  /** Apart from `set`, where a closure would cost every call an allocation. */
  #setInBatch(slot: Slot, value: unknown, persist: boolean): void {
    this.batch(() => this.set(slot, value, persist));
  }

  #edit(slot: Slot): Sets {
    if (this.#journal?.has(slot) === false) this.#journal.set(slot, { value: slot.value, sets: slot.sets?.copy() });
    return (slot.sets ??= new Sets());
  }

  #markUnsaved(slot: Slot, sets: Sets, value: unknown): void {
    if (sets.unsaved === undefined) this.unsaved.add(slot);
    sets.unsaved = value;
    sets.unsavedAt = ++this.clock;
  }

  #checkGroups(journal: Journal): void {
    const touched = new Set<Branch>();
    for (const slot of journal.keys()) {
      for (let group: Branch | undefined = slot.branch; group?.guarded; group = group.parent) touched.add(group);
    }
    const problems = [...touched].flatMap((group) => group.violation() ?? []);
    if (problems.length > 0) throw new ConfigError(problems);
  }

  #rollBack(journal: Journal): void {
    for (const [slot, { value, sets }] of journal) {
      this.putSets(slot, sets);
      slot.assign(value);
    }
  }

  #commit(journal: Journal): void {
    if (journal.size === 0) return;
    this.onEdit?.();
    if (this.#followers) this.tellFollowers([...journal.keys()], true);
    for (const [slot, { value }] of journal)
      if (slot.isMissing && value !== undefined) this.scheduler.report(slot.missing());
  }

  #secrets(): unknown[] {
    return this.catalog.secrets.flatMap((slot) => {
      const values = [slot.value, slot.before, ...this.layers.map(({ readings }) => readings.get(slot)?.value)];
      return values.filter((value) => value !== undefined).map(slot.rules.encode);
    });
  }
}
