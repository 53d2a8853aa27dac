import type { Layer } from '../core/layers/layer.js';
import { relayer, type Relayering } from '../core/layers/layering.js';
import { mergeProblems } from '../core/layers/merging.js';
import { forgetUnused } from '../core/names/unused.js';
import { warnOfHiddenParts } from './loading/hidden-parts.js';
import type { RuntimeLayer } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import type { ConfigurationState } from '../core/configuration-state.js';
import { groupsAround, isWithin } from '../model/names.js';
import { inProfile, type Problem, problemsOf, textOf } from '../model/problem.js';
import type { Profile } from '../profile/profile.js';
import type { ContextOptions } from './loading/context.js';
import { editedPlaces, LayerPlace } from './layer-edits.js';
import { dropEarlierSets, type OutsideEdit, takeOutsideEdit } from './reconcile.js';
import { type Differences, LoadedProfile } from './loading/loaded-profile.js';

function isWritable(profile: Profile): boolean {
  return ('write' in profile || 'writeSync' in profile) && !profile.readonly && !profile.locked;
}

/** What makes a problem the same one, even after lines have moved. */
function identityOf(found: Problem): string {
  return `${found.profile} ${textOf(found)}`;
}

/** A manager's profiles, in order, and their way into the configuration. */
export class ProfileStack {
  loadedProfiles: readonly LoadedProfile[] = [];
  readonly #state: ConfigurationState;
  readonly #shared: Pick<ContextOptions, 'migrations' | 'watch'>;
  #groupProblems: readonly Problem[] = [];
  /** Outside edits that a group's check holds back. They replace the runtime sets once it lets them in. */
  #heldBack = new Map<VariableState, OutsideEdit>();
  /** The variables of the groups that break their check. */
  #refused: ReadonlySet<VariableState> = new Set();
  #announced = new Set<string>();
  #unwatch: (() => unknown)[] = [];

  constructor(state: ConfigurationState, shared: Pick<ContextOptions, 'migrations' | 'watch'>) {
    this.#state = state;
    this.#shared = shared;
  }

  get problems(): Problem[] {
    const missing: VariableState[] = [];
    const merging: VariableState[] = [];
    for (const variable of this.#state.catalog.variables.values()) {
      if (variable.isMissing) missing.push(variable);
      if (variable.rules.merge) merging.push(variable);
    }
    return [
      ...this.loadedProfiles.flatMap(({ problems }) => problems),
      ...merging.flatMap((variable) => mergeProblems(variable, this.layers)),
      ...this.loadedProfiles.flatMap((loaded, at) => warnOfHiddenParts(loaded, this.layers.slice(0, at))),
      ...this.#groupProblems,
      ...missing.map((variable) => variable.missing()),
    ];
  }

  /** What the profiles say, whatever a group's check makes of it. */
  get layers(): Layer[] {
    return this.loadedProfiles.map(({ layer }) => layer);
  }

  /** The profile that a variable is saved to. It is the last writable one whose mount covers the name. */
  targetOf(name: string): LoadedProfile | undefined {
    return this.loadedProfiles.find(({ layer }) => layer.saves(name));
  }

  /** The profile that `backup` and `restore` are about. */
  get main(): LoadedProfile | undefined {
    const targets = this.loadedProfiles.filter(({ context }) => context.isTarget);
    return targets.find(({ profile }) => !profile.mount) ?? targets.at(-1);
  }

  /** Reads profiles, and changes nothing yet. A name is saved to the last writable one whose mount covers it. */
  open(profiles: readonly Profile[]): LoadedProfile[] {
    const { catalog, scheduler } = this.#state;
    const covers = (mount: string, name: string): boolean =>
      catalog.isSchemaless ? isWithin(name.toLowerCase(), mount.toLowerCase()) : isWithin(name, mount);
    const loadedProfiles = profiles.map((profile, at) => {
      const mount = profile.mount ?? '';
      const above = profiles
        .slice(at + 1)
        .filter(isWritable)
        .map((later) => later.mount ?? '');
      const takes = (name: string): boolean => covers(mount, name) && !above.some((other) => covers(other, name));
      const isTarget = isWritable(profile) && takes(mount);
      return new LoadedProfile(profile, catalog, {
        ...this.#shared,
        isTarget,
        writes: isWritable(profile) ? mount : undefined,
        saves: (name) => isTarget && takes(name),
        report: scheduler.report,
      });
    });
    for (const loaded of loadedProfiles) loaded.read();
    return loadedProfiles;
  }

  /** Makes these the profiles, and drops the sets made up to a time, but for those of this run only. */
  replace(loadedProfiles: readonly LoadedProfile[], { dropSetsUpTo: time = 0 } = {}): void {
    this.loadedProfiles = loadedProfiles;
    this.#heldBack = new Map();
    const { layers } = this;
    const edits = new Map<VariableState, (runtime: RuntimeLayer) => void>();
    // Among the unsaved ones may be those of an extension that has ended.
    for (const variable of [...this.#state.catalog.variables.values(), ...this.#state.unsaved]) {
      if (variable.runtime) edits.set(variable, (runtime) => dropEarlierSets(layers, variable, runtime, time));
    }
    this.#apply({ sameProfiles: false, edits });
  }

  /** Applies new reads. Where a save made them, `written` has the variables that it has stored. */
  absorb(found: readonly Differences[], { written }: Pick<Relayering, 'written'> = {}): void {
    const now = ++this.#state.clock;
    const outside = new Map([...this.#heldBack].filter(([variable]) => !written?.has(variable)));
    const { layers } = this;
    for (const { loaded, before, replacesNoSets } of found) {
      for (const [variable, value] of before) {
        const { runtime } = variable;
        // What an ended extension has set is no longer read, and so no edit of it can be seen.
        if (!runtime || variable.isRemoved) continue;
        const edit = { before: value, time: replacesNoSets ? 0 : now, losesToUnsaved: written !== undefined };
        if (runtime.layerEdits.length > 0) {
          new LayerPlace(variable, loaded.layer, layers).takeOutsideEdit(runtime, edit);
          this.#state.putRuntime(variable, runtime);
        }
        if (!loaded.layer.saves(variable.name)) continue;
        const earlier = outside.get(variable);
        outside.set(variable, earlier ? { ...edit, before: earlier.before } : edit);
      }
    }
    const edits = new Map<VariableState, (runtime: RuntimeLayer) => void>();
    for (const [variable, edit] of outside)
      edits.set(variable, (runtime) => takeOutsideEdit(layers, variable, runtime, edit));
    this.#apply({ sameProfiles: true, edits, written }, outside);
  }

  /** Gives values to the variables that have been added, and forgets those that have gone. */
  rebind(changed: readonly VariableState[]): void {
    const { catalog } = this.#state;
    // How a name is read depends on its twins in letter case, and on the names inside it.
    const related = changed.flatMap(({ name }) => [name, ...groupsAround(name)].flatMap((each) => catalog.alike(each)));
    const variables = new Set([...changed, ...related]);
    const reread = this.loadedProfiles.flatMap((loaded) => loaded.rebind(variables));
    // With no schema, texts come and go in their place.
    const only = catalog.isSchemaless ? undefined : new Set([...variables, ...reread, ...this.#refused]);
    this.#apply({ sameProfiles: true, edits: new Map(), only }, this.#heldBack);
  }

  /** Reports the problems that are new since the last time. */
  announce(): void {
    const { problems } = this;
    const known = this.#announced;
    this.#announced = new Set(problems.map(identityOf));
    for (const found of problems) if (!known.has(identityOf(found))) this.#state.scheduler.report(found);
  }

  watch(changed: (loaded: LoadedProfile) => void): void {
    const stops: (() => unknown)[] = (this.#unwatch = []);
    for (const loaded of this.loadedProfiles) {
      const signal = (): void => {
        if (this.#unwatch === stops) changed(loaded);
      };
      void this.#reportingFailure(loaded, () => {
        const stop = loaded.profile.watch?.(signal, loaded.context);
        if (stop) stops.push(() => this.#reportingFailure(loaded, stop));
      });
    }
  }

  async unwatch(): Promise<void> {
    const stops = this.#unwatch;
    this.#unwatch = [];
    await Promise.all(stops.map((stop) => stop()));
  }

  async #reportingFailure({ profile }: LoadedProfile, run: () => unknown): Promise<void> {
    try {
      await run();
    } catch (thrown) {
      for (const found of problemsOf(thrown, 'watch-failed', 'watching failed'))
        this.#state.scheduler.report(inProfile(found, profile.name));
    }
  }

  #apply(how: Omit<Relayering, 'layers'>, outside = new Map<VariableState, OutsideEdit>()): void {
    this.#state.scheduler.hold(() => {
      const { layers } = this;
      const edits = new Map(how.edits);
      for (const variable of this.#state.unsaved) {
        if (!variable.runtime?.layerEdits.length || variable.isRemoved) continue;
        edits.set(variable, (runtime) => {
          how.edits.get(variable)?.(runtime);
          for (const place of editedPlaces(variable, layers)) place.replay(runtime);
        });
      }
      const { problems, refused } = relayer(this.#state, { ...how, edits, layers });
      this.#groupProblems = problems;
      this.#refused = refused;
      this.#heldBack = new Map([...outside].filter(([variable]) => refused.has(variable)));
      const isGiven = (variable: VariableState): boolean => layers.some(({ values }) => values.has(variable));
      if (!this.#state.inBatch) forgetUnused(this.#state.catalog, (each) => refused.has(each) || isGiven(each));
    });
  }
}
