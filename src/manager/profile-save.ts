import { type QueuedSet, RESET } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import { attempt } from '../disk/system-errors.js';
import { withUndeclared } from '../formats/redraft.js';
import { type Change, replacedUnreadable } from '../model/change.js';
import { rebased } from '../model/changed-entries.js';
import { NameIndex } from '../model/name-index.js';
import { inProfile, problem, type Problem, problemsOf } from '../model/problem.js';
import { scrub } from '../model/secrets.js';
import { entriesOf } from '../model/tree.js';
import type { SaveOptions, Written } from '../profile/profile.js';
import { applyChanges } from '../schema/members.js';
import { changesFor, type Edit } from './changes.js';
import { ownName } from './context.js';
import { queuedSet, queueSet, unqueueSet } from './queued-sets.js';
import { isGivenAbove, valueBelow } from './rebase.js';
import type { Differences, Source } from './source.js';
import type { Stack } from './stack.js';

/** A variable that is being written. */
interface Writing {
  readonly edit: Edit;
  readonly set: QueuedSet;
}

/** How the part of a save that is about one profile has ended. */
export interface SaveResult {
  readonly problems: readonly Problem[];
  readonly stored: readonly Slot[];
  /** Absent if the profile is no longer in use. */
  readonly differences: Differences | undefined;
}

/** A profile's error as problems. The first says that the write failed, unless the cause is a malformed file. */
export function saveProblems(thrown: unknown, profile: string, lead: string): Problem[] {
  const problems = problemsOf(thrown, 'save-failed', lead);
  const [first] = problems;
  const isCause =
    first?.code === 'unreadable-profile' ||
    first?.code === 'encryption-unavailable' ||
    first?.code === 'limit-exceeded';
  const leading = isCause ? [problem('save-failed', lead, { cause: first.cause })] : [];
  return [...leading, ...problems].map((found) => inProfile(found, profile));
}

/** The part of a save that is about one profile. */
export class ProfileSave {
  /** The variables as they were when the save was called, for a profile that `use` has replaced since. */
  readonly #asked = new Map<Slot, Writing>();
  readonly #writing = new Map<Slot, Writing>();
  #changes: readonly Change[] | undefined;
  /** The source's count of reads when the write began. */
  #reads = 0;
  #outcome: { readonly written: Written } | { readonly thrown: unknown } | undefined;

  constructor(
    readonly source: Source,
    private readonly store: Store,
    private readonly stack: Stack,
    private readonly options: SaveOptions,
  ) {}

  get hasOutcome(): boolean {
    return this.#outcome !== undefined;
  }

  get slots(): Slot[] {
    return [...this.#asked.keys()];
  }

  add(slot: Slot): void {
    queueSet(slot, this);
    const writing = this.#writingOf(slot);
    if (writing) this.#asked.set(slot, writing);
  }

  /** Resolves to true if it came second to `writeSync`, and so may have changed the profile once more. */
  async write(): Promise<boolean> {
    const { profile, context } = this.source;
    if (!profile.write) this.writeSync();
    const changes = this.#outcome ? undefined : this.#begin();
    if (!changes) return false;
    try {
      const written = (await profile.write?.(changes, context, this.options)) ?? {};
      if (this.hasOutcome) return true;
      this.#outcome = { written };
    } catch (thrown) {
      this.#outcome ??= { thrown };
    }
    return false;
  }

  /** After `write`, the profile is given the very same list of changes, and so knows that it is to finish that write. */
  writeSync(): void {
    const { profile, context } = this.source;
    const changes = this.#outcome ? undefined : this.#begin();
    if (!changes) return;
    try {
      if (!profile.writeSync)
        throw new Error('this profile cannot save synchronously; use save() in place of saveSync()');
      this.#outcome = { written: profile.writeSync(changes, context, this.options) ?? {} };
    } catch (thrown) {
      this.#outcome = { thrown };
    }
  }

  /** Takes the outcome into the runtime layer and the source. The caller then applies the layers. */
  end(): SaveResult {
    const { source } = this;
    const outcome = this.#outcome ?? { written: {} };
    const written = 'written' in outcome ? outcome.written : undefined;
    const problems = 'thrown' in outcome ? saveProblems(outcome.thrown, source.profile.name, 'the save failed') : [];
    const stored = written ? this.#storedOf(written, problems) : [];
    const differences = this.#isInUse ? this.#differences(written, new Set(stored)) : undefined;
    for (const slot of stored) this.#markSaved(slot);
    for (const slot of this.#asked.keys()) unqueueSet(slot, this);
    source.saving.delete(this.#writing);
    return { problems, stored, differences };
  }

  get #isInUse(): boolean {
    return this.stack.sources.includes(this.source);
  }

  #writingOf(slot: Slot): Writing | undefined {
    const set = queuedSet(slot, this);
    if (!set) return undefined;
    const below = valueBelow(this.stack.layers, slot);
    return { edit: { from: slot.sets?.base, to: set.value, below, before: this.source.says(slot) }, set };
  }

  /** The changes to write, unless earlier saves have left nothing to do. */
  #begin(): readonly Change[] | undefined {
    if (this.#changes) return this.#changes;
    const { source, store } = this;
    for (const [slot, asked] of this.#asked) {
      const writing = this.#isInUse ? this.#writingOf(slot) : asked;
      if (writing) this.#writing.set(slot, writing);
    }
    if (this.#writing.size === 0 && !this.options.replaceBroken) {
      this.#outcome = { written: {} };
      return undefined;
    }
    this.#reads = source.reads;
    source.saving.add(this.#writing);
    const changes = [...this.#writing].flatMap(([slot, { edit }]) => changesFor(slot, edit, source, store.catalog));
    this.#changes = source.profile.rebases ? changes : this.#combinedWithStored(changes);
    return this.#changes;
  }

  /** For a profile that takes each value whole. */
  #combinedWithStored(changes: readonly Change[]): readonly Change[] {
    const { profile, context } = this.source;
    const hasCollections = changes.some(({ rebase }) => rebase);
    const entries = hasCollections ? attempt(() => entriesOf(profile.read(context) ?? [])) : undefined;
    if (!entries || entries.length === 0) return changes;
    const index = NameIndex.of(entries);
    return changes.map((change) => {
      const combined = rebased(index, change);
      if (combined.replacesUnreadable) context.report(replacedUnreadable(change.name));
      return withUndeclared(index, combined);
    });
  }

  #storedOf({ refused = [] }: Written, problems: Problem[]): Slot[] {
    const { profile } = this.source;
    const { catalog, scheduler } = this.store;
    const reasons = new Map(refused.map(({ name, reason }) => [name, reason]));
    return [...this.#writing.keys()].filter((slot) => {
      const { name } = slot;
      const reason = reasons.get(ownName(catalog.spellings.get(slot) ?? name, profile));
      if (reason === undefined) return true;
      const text = `${name} cannot be saved: ${scrub(reason, scheduler.secrets())}`;
      problems.push(problem('save-failed', text, { name, profile: profile.name }));
      return false;
    });
  }

  #markSaved(slot: Slot): void {
    const { sets } = slot;
    const writing = this.#writing.get(slot);
    if (!sets || !writing || !queuedSet(slot, this)) return;
    const { edit, set } = writing;
    sets.markSaved(set.value, set.time);
    sets.base = set.value === RESET ? edit.below : set.value;
    this.store.putSets(slot, sets);
  }

  /** What the profile holds now that this save did not put there. */
  #differences(written: Written | undefined, stored: ReadonlySet<Slot>): Differences {
    const { source } = this;
    const isNewest = source.reads === this.#reads;
    const content = isNewest ? written?.content : undefined;
    let differences: Differences = { source, before: new Map(), isNoEdit: false };
    if (content) differences = source.take(content, written?.problems ?? []);
    else if (written && this.#changes) differences = source.read();

    // No read since the write began has taken a change of these variables for an outside edit.
    for (const [slot, { edit }] of this.#writing) {
      const now = source.says(slot);
      // A profile of the user's own may be slow to show what it was given.
      if (isNewest && !content && slot.same(now, edit.before)) continue;
      const expected = stored.has(slot) ? this.#resultOf(slot, edit) : edit.before;
      if (!slot.same(now, expected)) differences.before.set(slot, expected);
    }
    return differences;
  }

  /** What the profile should say after an edit. It lacks the members that only a layer above it gave. */
  #resultOf(slot: Slot, edit: Edit): unknown {
    if (edit.to === RESET) return undefined;
    if (!isGivenAbove(this.stack.layers, slot)) return edit.to;
    return applyChanges(slot.rules, edit, edit.before ?? edit.below) ?? edit.to;
  }
}
