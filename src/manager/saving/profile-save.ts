import { valueIn } from '../../core/layers/layer.js';
import { type QueuedSet, RESET, type RuntimeLayer } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';
import type { ConfigurationState } from '../../core/configuration-state.js';
import { attempt } from '../../disk/system-errors.js';
import { withUndeclared } from '../../formats/planner/rewrite.js';
import { type Change, replacedUnreadable } from '../../model/change.js';
import { rebased } from '../../formats/changed-entries.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { inProfile, problem, type Problem, problemsOf } from '../../model/problem.js';
import { scrub } from '../../model/secrets.js';
import { entriesOf } from '../../model/tree/tree.js';
import type { SaveOptions, Written } from '../../profile/profile.js';
import { withChanges } from '../../schema/parts/partial.js';
import { changesFor } from './changes.js';
import { type PendingWrite, resultOf } from './pending-write.js';
import { LayerPlace } from '../layer-edits.js';
import { ownName } from '../loading/places.js';
import { queuedSet, queueSet, unqueueSet } from './queued-sets.js';
import { isGivenAbove, valueBelow, valuesAbove } from '../reconcile.js';
import type { Differences, LoadedProfile } from '../loading/loaded-profile.js';
import type { ProfileStack } from '../profile-stack.js';

/** How the part of a save that is about one profile has ended. */
export interface SaveResult {
  readonly problems: readonly Problem[];
  readonly stored: readonly VariableState[];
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
  /** Whether `write` ended after `writeSync` had, and so may have changed the profile once more. */
  wasOvertaken = false;
  /** The variables as they were when the save was called, for a profile that `use` has replaced since. */
  readonly #asked = new Map<VariableState, PendingWrite>();
  readonly #writing = new Map<VariableState, PendingWrite>();
  #changes: readonly Change[] | undefined;
  /** The profile's count of reads when the write began. */
  #reads = 0;
  #outcome: { readonly written: Written } | { readonly thrown: unknown } | undefined;

  constructor(
    readonly loaded: LoadedProfile,
    private readonly state: ConfigurationState,
    private readonly stack: ProfileStack,
    private readonly options: SaveOptions,
  ) {}

  get hasOutcome(): boolean {
    return this.#outcome !== undefined;
  }

  add(variable: VariableState): void {
    if (this.loaded.layer.saves(variable.name)) queueSet(variable, this);
    for (const { operations } of this.#placeOf(variable)?.edits ?? []) operations.add(this);
    const writing = this.#writingOf(variable);
    if (writing) this.#asked.set(variable, writing);
  }

  async write(): Promise<void> {
    const { profile, context } = this.loaded;
    if (!profile.write) this.writeSync();
    const changes = this.#outcome ? undefined : this.#begin();
    if (!changes) return;
    try {
      const written = (await profile.write?.(changes, context, this.options)) ?? {};
      this.wasOvertaken = this.hasOutcome;
      this.#outcome ??= { written };
    } catch (thrown) {
      this.#outcome ??= { thrown };
    }
  }

  /** After `write`, the profile is given the very same list of changes, and so knows that it is to finish that write. */
  writeSync(): void {
    const { profile, context } = this.loaded;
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

  /** Takes the outcome into the runtime layer and the loaded profile. The caller then applies the layers. */
  end(): SaveResult {
    const { loaded } = this;
    const outcome = this.#outcome ?? { written: {} };
    const written = 'written' in outcome ? outcome.written : undefined;
    const problems = 'thrown' in outcome ? saveProblems(outcome.thrown, loaded.profile.name, 'the save failed') : [];
    const stored = written ? this.#storedOf(written, problems) : [];
    const differences = this.#isInUse ? this.#differences(written, new Set(stored)) : undefined;
    for (const variable of stored) this.#markSaved(variable);
    for (const variable of this.#asked.keys()) unqueueSet(variable, this);
    loaded.saving.delete(this.#writing);
    return { problems, stored, differences };
  }

  get #isInUse(): boolean {
    return this.stack.loadedProfiles.includes(this.loaded);
  }

  #placeOf(variable: VariableState): LayerPlace | undefined {
    if (!variable.runtime?.layerEdits.length) return undefined;
    return new LayerPlace(variable, this.loaded.layer, this.stack.layers);
  }

  #writingOf(variable: VariableState): PendingWrite | undefined {
    const place = this.#placeOf(variable);
    const edits = place?.edits.filter(({ operations }) => operations.has(this)) ?? [];
    const writes = edits.flatMap((edit) => place?.writeOf(edit) ?? []);
    const set = queuedSet(variable, this);
    if (set) {
      const below = valueBelow(this.stack.layers, variable);
      const above = valuesAbove(this.stack.layers, variable);
      const { base: from, byField } = variable.runtime ?? {};
      const { value: to, memberEdits } = set;
      writes.push({ from, to, byField, memberEdits, below, above, before: this.loaded.says(variable) });
    }
    const last = writes.pop();
    return last && variable.hasParts && writes.length > 0 ? { ...last, earlier: writes } : last;
  }

  /** The changes to write, unless earlier saves have left nothing to do. */
  #begin(): readonly Change[] | undefined {
    if (this.#changes) return this.#changes;
    const { loaded, state } = this;
    for (const [variable, asked] of this.#asked) {
      const writing = this.#isInUse ? this.#writingOf(variable) : asked;
      if (writing) this.#writing.set(variable, writing);
    }
    if (this.#writing.size === 0 && !this.options.replaceBroken && !loaded.needsSealing) {
      this.#outcome = { written: {} };
      return undefined;
    }
    this.#reads = loaded.reads;
    loaded.saving.add(this.#writing);
    const changes = [...this.#writing].flatMap(([variable, edit]) => changesFor(variable, edit, loaded, state.catalog));
    this.#changes = loaded.profile.rebases ? changes : this.#combinedWithStored(changes);
    return this.#changes;
  }

  /** For a profile that takes each value whole. */
  #combinedWithStored(changes: readonly Change[]): readonly Change[] {
    const { profile, context } = this.loaded;
    const hasCollections = changes.some(({ hints }) => hints?.rebase);
    const entries = hasCollections ? attempt(() => entriesOf(profile.read(context) ?? [])) : undefined;
    if (!entries || entries.length === 0) return changes;
    const index = NameIndex.of(entries);
    return changes.map((change) => {
      const combined = rebased(index, change);
      if (combined.replacesUnreadable) context.report(replacedUnreadable(change.name));
      return withUndeclared(index, combined);
    });
  }

  #storedOf({ refused = [] }: Written, problems: Problem[]): VariableState[] {
    const { profile } = this.loaded;
    const { catalog, scheduler } = this.state;
    const reasons = new Map(refused.map(({ name, reason }) => [name, reason]));
    return [...this.#writing.keys()].filter((variable) => {
      const { name } = variable;
      const reason = reasons.get(ownName(catalog.spellings.get(variable) ?? name, profile));
      if (reason === undefined) return true;
      const text = `${name} cannot be saved: ${scrub(reason, scheduler.secrets())}`;
      problems.push(problem('save-failed', text, { name, profile: profile.name }));
      return false;
    });
  }

  #markSaved(variable: VariableState): void {
    const { runtime } = variable;
    const edit = this.#writing.get(variable);
    const set = queuedSet(variable, this);
    if (!runtime || !edit) return;
    runtime.layerEdits = runtime.layerEdits.filter(({ operations }) => !operations.has(this));
    this.state.putRuntime(variable, runtime);
    if (set) this.#markSetSaved(variable, runtime, { edit, set });
    if (!variable.isRemoved) return;
    // A plugin that was loaded again meanwhile has the same sets, even if it has ended once more.
    const { variables, departed } = this.state.catalog;
    const heirs = [variables.get(variable.name), departed.get(variable.name)];
    const heir = heirs.find((each) => each?.runtime === runtime && each !== variable);
    if (!heir) return;
    this.state.unsaved.delete(variable);
    this.state.putRuntime(heir, runtime);
  }

  #markSetSaved(
    variable: VariableState,
    runtime: RuntimeLayer,
    { edit, set }: { readonly edit: PendingWrite; readonly set: QueuedSet },
  ): void {
    const { saved } = runtime;
    runtime.markSaved(set.value, set.time);
    if (variable.rules.merge && set.value !== RESET) {
      // It must beat only the layers above its file, and only in the members that were set.
      const { layers } = this.stack;
      const withoutIt = valueIn(variable, layers);
      runtime.saved = isGivenAbove(layers, variable) ? withChanges(variable.rules, edit, saved, withoutIt) : undefined;
    }
    runtime.base = set.value === RESET ? edit.below : set.value;
    this.state.putRuntime(variable, runtime);
  }

  /** What the profile holds now that this save did not put there. */
  #differences(written: Written | undefined, stored: ReadonlySet<VariableState>): Differences {
    const { loaded } = this;
    const isNewest = loaded.reads === this.#reads;
    const content = isNewest ? written?.content : undefined;
    let differences: Differences = { loaded, before: new Map(), replacesNoSets: false };
    if (content) differences = loaded.take(content, written?.problems ?? []);
    else if (written && this.#changes) differences = loaded.read();

    // No read since the write began has taken a change of these variables for an outside edit.
    for (const [variable, edit] of this.#writing) {
      const now = loaded.says(variable);
      // A profile of the user's own may be slow to show what it was given.
      if (isNewest && !content && variable.same(now, edit.before)) continue;
      const expected = stored.has(variable) ? this.#resultOf(variable, edit) : edit.before;
      if (!variable.same(now, expected)) differences.before.set(variable, expected);
    }
    return differences;
  }

  /** What the profile should say after an edit. It lacks the members that only a layer above it gave. */
  #resultOf(variable: VariableState, edit: PendingWrite): unknown {
    if (edit.to === RESET) return undefined;
    const isWhole = !variable.rules.merge && !edit.earlier && edit.above.every((value) => value === undefined);
    return isWhole ? edit.to : resultOf(variable.rules, edit, edit.before);
  }
}
