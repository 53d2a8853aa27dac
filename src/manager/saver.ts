import { RESET } from '../core/sets.js';
import type { Store } from '../core/store.js';
import { ConfigError, problem, type Problem, warning } from '../model/problem.js';
import type { SaveOptions } from '../profile/profile.js';
import { ownName } from './context.js';
import { ProfileSave } from './profile-save.js';
import { type Operation, Queue } from './queue.js';
import type { Source } from './source.js';
import type { Stack } from './stack.js';

/** Told when a save has ended: the profiles that it wrote, and those in which it found outside edits. */
export type SaveListener = (written: readonly string[], edited: readonly string[]) => void;

/** One call of `save` or `saveSync`: the unsaved sets of that moment, on their way to their profiles. */
class Save implements Operation {
  readonly #problems: Problem[] = [];
  /** The parts that have not ended yet. */
  readonly #parts = new Map<Source, ProfileSave>();

  constructor(
    private readonly store: Store,
    private readonly stack: Stack,
    private readonly ended: SaveListener,
    options: SaveOptions,
  ) {
    const partFor = (source: Source): ProfileSave => {
      const part = this.#parts.get(source) ?? new ProfileSave(source, store, stack, options);
      this.#parts.set(source, part);
      return part;
    };
    for (const slot of store.unsaved) {
      const { name, sets } = slot;
      const source = stack.targetOf(name);
      if (source && ownName(name, source.profile) !== '') {
        partFor(source).add(slot);
      } else if (sets?.unsaved === RESET && !source) {
        sets.markSaved(RESET, sets.unsavedAt);
        store.putSets(slot, sets);
      } else {
        const reason = source
          ? "it is its profile's mount, which must be a group"
          : 'no profile that can be written covers it';
        this.#problems.push(problem('save-failed', `${name} cannot be saved: ${reason}`, { name }));
      }
    }
    // A broken file is replaced even where there is nothing to put in it.
    for (const source of options.replaceBroken ? stack.sources : []) {
      if (source.context.isTarget && 'restore' in source.profile) partFor(source);
    }
  }

  async run(): Promise<void> {
    const parts = [...this.#parts.values()];
    const cameSecond = await Promise.all(parts.map((part) => part.write()));
    this.#end();
    const stale = parts.filter(({ source }, at) => cameSecond[at] && this.stack.sources.includes(source));
    const found = stale.map(({ source }) => source.read());
    if (found.length > 0) this.stack.absorb(found, new Set());
    this.#throwIfFailed();
  }

  runSync(): void {
    for (const part of this.#parts.values()) part.writeSync();
    this.#end();
    this.#throwIfFailed();
  }

  finishNow(): void {
    const ready = [...this.#parts.values()].filter(({ source }) => 'writeSync' in source.profile);
    for (const part of ready) part.writeSync();
    if (ready.length > 0) this.#end();
  }

  reportAtExit(): void {
    const undone = [...this.#parts.keys()].map(({ profile }) =>
      warning('unsaved-changes', 'the program ended before a save was confirmed; await save() or close() first', {
        profile: profile.name,
      }),
    );
    for (const found of [...this.#problems, ...undone]) this.store.scheduler.report(found);
  }

  /** Ends the parts that are done, as one commit. */
  #end(): void {
    const done = [...this.#parts.values()].filter(({ hasOutcome }) => hasOutcome);
    for (const { source } of done) this.#parts.delete(source);
    const results = done.map((part) => ({ name: part.source.profile.name, ...part.end() }));
    const found = results.flatMap(({ differences }) => differences ?? []);
    this.#problems.push(...results.flatMap(({ problems }) => problems));
    if (found.length > 0) this.stack.absorb(found, new Set(results.flatMap(({ stored }) => stored)));
    const written = results.filter(({ stored }) => stored.length > 0);
    const edited = results.filter(({ differences }) => differences?.before.size);
    this.ended(
      written.map(({ name }) => name),
      edited.map(({ name }) => name),
    );
  }

  #throwIfFailed(): void {
    if (this.#problems.length > 0) throw new ConfigError(this.#problems);
  }
}

/** Takes unsaved changes to their profiles, one operation after the other. */
export class Saver {
  readonly queue = new Queue(() => this.store.abandonBatches());

  constructor(
    private readonly store: Store,
    private readonly stack: Stack,
    private readonly ended: SaveListener,
  ) {}

  /** Queues an operation. Inside a batch it is made when that ends, as what a batch has set may yet be rolled back. */
  enqueue(make: () => Operation): Promise<void> {
    if (!this.store.inBatch) return this.queue.add(make());
    return new Promise((resolve) => this.store.afterBatch(() => resolve(this.queue.add(make()))));
  }

  save(options: SaveOptions): Promise<void> {
    return this.enqueue(() => new Save(this.store, this.stack, this.ended, options));
  }

  saveSync(options: SaveOptions): void {
    this.queue.finishNow();
    new Save(this.store, this.stack, this.ended, options).runSync();
  }
}
