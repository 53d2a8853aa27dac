import type { Catalog } from '../../core/catalog.js';
import type { Layer } from '../../core/layers/layer.js';
import type { VariableState } from '../../core/variable-state.js';
import { isThenable } from '../../model/data.js';
import { ConfigError, inProfile, type Problem, problemsOf } from '../../model/problem.js';
import { type Content, entriesOf, type Entry, requireWithinLimits } from '../../model/tree/tree.js';
import { underMount } from '../../profile/naming.js';
import type { Profile, ProfileContext } from '../../profile/profile.js';
import { bind, bindChanged, type Binding, rebind } from './bind.js';
import { contextFor, type ContextOptions } from './context.js';

/** What a read found changed in a profile. */
export interface Differences {
  readonly loaded: LoadedProfile;
  /** The variables, each with what the profile said of it before. */
  readonly before: Map<VariableState, unknown>;
  /** Whether they replace no set: the profile could never be read until now, or is being restored. */
  readonly replacesNoSets: boolean;
}

/** A profile in a manager: its context, the layer that it last gave, and the problems that stand in it. */
export class LoadedProfile {
  readonly profile: Profile;
  readonly context: ProfileContext;
  layer: Layer;
  /** Its tree, under the full names. */
  entries: readonly Entry[] = [];
  /** Counts its reads, so that a save can tell whether its own view is still the newest. */
  reads = 0;
  /** The values of saves under way. They are about to land, so no change of these variables is an outside edit. */
  readonly saving = new Set<ReadonlyMap<VariableState, unknown>>();
  /** Whether a backup may land at any moment. The restore itself then drops the sets that it should. */
  isRestoring = false;
  readonly #catalog: Catalog;
  #content: Content | undefined;
  #wasRead = false;
  #binding: Binding = { values: new Map(), problems: [], isForeign: false };
  /** What the last read reported or threw. */
  #reported: readonly Problem[] = [];
  /** Takes the reports while a read is under way. */
  #inbox: Problem[] | undefined;

  constructor(profile: Profile, catalog: Catalog, options: ContextOptions) {
    this.profile = profile;
    this.#catalog = catalog;
    this.layer = {
      id: profile,
      name: profile.name,
      writes: options.writes,
      locked: profile.locked ?? false,
      values: this.#binding.values,
      saves: options.saves,
    };
    const report = (found: Problem): void => {
      if (this.#inbox) this.#inbox.push(found);
      else options.report(inProfile(found, profile.name));
    };
    this.context = contextFor(profile, catalog, { ...options, report });
  }

  get problems(): Problem[] {
    return [...this.#reported, ...this.#binding.problems, ...(this.#binding.undeclared?.warnings ?? [])].map((found) =>
      inProfile(found, this.profile.name),
    );
  }

  /** Reads the profile. Returns what someone else has changed in it. */
  read(): Differences {
    const inbox: Problem[] = (this.#inbox = []);
    try {
      const content = this.profile.read(this.context);
      if (isThenable(content)) throw new Error('read must be synchronous; fetch before handing the profile over');
      return this.take(content, inbox);
    } catch (thrown) {
      if (thrown instanceof ConfigError && thrown.code === 'invalid-schema') throw thrown;
      this.reads++;
      this.#reported = [...inbox, ...problemsOf(thrown, 'unreadable-profile', 'the profile cannot be read')];
      return { loaded: this, before: new Map(), replacesNoSets: false };
    } finally {
      this.#inbox = undefined;
    }
  }

  /** Makes this the profile's content. Returns what someone else has changed in it. */
  take(content: Content | undefined, problems: readonly Problem[]): Differences {
    const differences = {
      loaded: this,
      before: new Map<VariableState, unknown>(),
      replacesNoSets: !this.#wasRead || this.isRestoring,
    };
    this.reads++;
    this.#reported = problems;
    // Entries are read-only, but the user's plain object may have been changed in place.
    if (content === this.#content && Array.isArray(content) && !this.#binding.hasUnopened) return differences;
    const before = this.layer.values;
    const trees = { before: this.entries, entries: this.#mounted(content) };
    this.#content = content;
    this.#wasRead = true;
    this.#binding =
      bindChanged(this.#binding, trees, this.#catalog, this.profile) ??
      bind(trees.entries, this.#catalog, before, this.profile);
    this.entries = trees.entries;
    const { values } = this.#binding;
    this.layer = { ...this.layer, values };
    const changed: VariableState[] = [];
    let kept = 0;
    values.forEach((given, variable) => {
      const old = before.get(variable);
      if (old) kept++;
      if (given !== old && !variable.same(given.value, old?.value)) changed.push(variable);
    });
    if (kept < before.size) for (const variable of before.keys()) if (!values.has(variable)) changed.push(variable);
    for (const variable of changed) {
      if (![...this.saving].some((values) => values.has(variable)))
        differences.before.set(variable, before.get(variable)?.value);
    }
    return differences;
  }

  /**
   * Binds what it last held to variables that have come or gone. One that is never written may depend on their names,
   * and is read again. Returns the variables that this read has changed.
   */
  rebind(variables: ReadonlySet<VariableState>): VariableState[] {
    const reread = this.profile.write || this.profile.writeSync ? [] : [...this.read().before.keys()];
    // Even after a read, which types only the entries that have changed.
    this.#binding = rebind(this.#binding, this.entries, this.#catalog, variables, this.profile);
    this.layer = { ...this.layer, values: this.#binding.values };
    return reread;
  }

  /** Whether it has values, and none of them is a variable's. */
  get isForeign(): boolean {
    return this.#binding.isForeign;
  }

  /** Whether a save is to write it even with no changes, as a secret stands in it in plain. */
  get needsSealing(): boolean {
    return this.layer.writes !== undefined && this.profile.holdsPlainSecrets?.(this.context) === true;
  }

  /** What it says of a variable. */
  says(variable: VariableState): unknown {
    return this.layer.values.get(variable)?.value;
  }

  #mounted(content: Content | undefined): readonly Entry[] {
    const children = entriesOf(content ?? []);
    requireWithinLimits(children, { readsAll: this.#catalog.isSchemaless });
    return underMount(children, this.profile.mount);
  }
}
