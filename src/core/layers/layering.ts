// Puts new layers under a configuration as one commit, such that no handler sees values that break a group's check.
import { isWithin } from '../../model/names.js';
import { inProfile, type Problem } from '../../model/problem.js';
import type { SectionState } from '../section-state.js';
import { type Layer, resolve } from './layer.js';
import type { RuntimeLayer } from './runtime-layer.js';
import type { VariableState } from '../variable-state.js';
import type { ConfigurationState } from '../configuration-state.js';

export interface Relayering {
  /** From low to high. They are left as they are. */
  readonly layers: readonly Layer[];
  /** Whether they are new reads of the profiles in place, whose last good values may then stand in. */
  readonly sameProfiles: boolean;
  /** Changes to the runtime layer that come with them, and are undone if their group is refused. */
  readonly edits: ReadonlyMap<VariableState, (runtime: RuntimeLayer) => void>;
  /** The variables that a save has just written. What their profile says of them is no outside edit to hold back. */
  readonly written?: ReadonlySet<VariableState>;
  /** If it is known: the only variables that the new layers can change. */
  readonly only?: ReadonlySet<VariableState>;
}

export interface Outcome {
  readonly problems: Problem[];
  /** The variables of the groups that were refused. */
  readonly refused: Set<VariableState>;
}

function copyValues(from: Layer | undefined, to: Layer, variables: readonly VariableState[]): void {
  for (const variable of variables) {
    const given = from?.values.get(variable);
    if (given) to.values.set(variable, given);
    else to.values.delete(variable);
  }
}

/** Says where a broken group was last changed: in the highest layer whose values for it are new. */
function located(
  violation: Problem,
  variables: readonly VariableState[],
  layers: readonly Layer[],
  old: readonly Layer[],
): Problem {
  for (const [index, { name, values }] of [...layers.entries()].reverse()) {
    const isNew = (variable: VariableState): boolean =>
      !variable.same(values.get(variable)?.value, old[index]?.values.get(variable)?.value);
    const variable = variables.find(isNew);
    const { line, column } = (variable && values.get(variable)) ?? {};
    if (variable) return inProfile({ ...violation, line, column }, name);
  }
  return violation;
}

/** Finds values for a group that breaks its check. Each attempt starts afresh, and leaves its values in place. */
class Fallback {
  readonly #variables: readonly VariableState[];
  readonly #checks: readonly SectionState[];
  readonly #standing: readonly (RuntimeLayer | undefined)[];

  constructor(
    private readonly state: ConfigurationState,
    group: SectionState,
    private readonly fresh: Relayering,
    private readonly lastGood: {
      readonly layers: readonly Layer[];
      readonly runtime: ReadonlyMap<VariableState, RuntimeLayer>;
    },
  ) {
    this.#variables = group.variables();
    this.#checks = state.catalog.checked.filter(({ name }) => isWithin(name, group.name));
    this.#standing = this.#variables.map(({ runtime }) => runtime);
  }

  /** An administrator's lock is the last thing to give way, as it is after a restart. */
  find(): void {
    const onlyUnsaved = this.#standing.map((runtime) => runtime?.copy());
    for (const runtime of onlyUnsaved) runtime?.drop(this.state.clock, { keep: 'unsaved' });
    const holds =
      this.#toLastGood({ locksToo: false }) ||
      this.#toLowerLayers(this.#standing, { locksToo: false }) ||
      this.#toLowerLayers(onlyUnsaved, { locksToo: false }) ||
      this.#toSetsThatFitLocks(onlyUnsaved) ||
      this.#toLastGood({ locksToo: true }) ||
      this.#toLowerLayers(this.#standing, { locksToo: true }) ||
      this.#toLowerLayers(onlyUnsaved, { locksToo: true });
    // Not even the defaults hold, so there is nothing better than what the profiles say.
    if (!holds) this.#startAfresh(this.#standing);
  }

  #holds(): boolean {
    for (const variable of this.#variables) resolve(variable, this.state.layers);
    return this.#checks.every((check) => !check.violation());
  }

  #startAfresh(runtime: readonly (RuntimeLayer | undefined)[]): boolean {
    this.state.layers.forEach((layer, index) => copyValues(this.fresh.layers[index], layer, this.#variables));
    this.#variables.forEach((variable, index) => this.state.putRuntime(variable, runtime[index]));
    return this.#holds();
  }

  #toLastGood({ locksToo }: { locksToo: boolean }): boolean {
    if (!this.fresh.sameProfiles) return false;
    const { layers, runtime } = this.lastGood;
    this.#startAfresh(this.#variables.map((variable, index) => runtime.get(variable) ?? this.#standing[index]));
    for (const [index, layer] of this.state.layers.entries()) {
      const others = this.#variables.filter(
        (variable) => !(this.fresh.written?.has(variable) && layer.saves(variable.name)),
      );
      if (locksToo || !layer.locked) copyValues(layers[index], layer, others);
    }
    return this.#holds();
  }

  #toLowerLayers(runtime: readonly (RuntimeLayer | undefined)[], { locksToo }: { locksToo: boolean }): boolean {
    const highestFirst = this.state.layers.toReversed();
    const open = highestFirst.filter(({ locked }) => !locked);
    const going = locksToo ? [...open, ...highestFirst.filter(({ locked }) => locked)] : open;
    const holdsWithout = (layer: Layer): boolean => {
      copyValues(undefined, layer, this.#variables);
      return this.#holds();
    };
    return this.#startAfresh(runtime) || going.some(holdsWithout);
  }

  /** Gives up only those unsaved sets that cannot stand beside the locked values. */
  #toSetsThatFitLocks(unsaved: readonly (RuntimeLayer | undefined)[]): boolean {
    const isLocked = this.fresh.layers.some(
      ({ locked, values }) => locked && this.#variables.some((variable) => values.has(variable)),
    );
    if (!isLocked || !this.#toLowerLayers([], { locksToo: false })) return false;
    for (const [index, variable] of this.#variables.entries()) {
      this.state.putRuntime(variable, unsaved[index]);
      if (!this.#holds()) this.state.putRuntime(variable, undefined);
    }
    return this.#holds();
  }
}

/** Call it while the scheduler is held, so that all is in place before the first handler runs. */
export function relayer(state: ConfigurationState, fresh: Relayering): Outcome {
  const { layers, sameProfiles, edits } = fresh;
  const { catalog, scheduler } = state;
  const old = sameProfiles ? state.layers : [];
  const outcome: Outcome = { problems: [], refused: new Set() };
  const undo = new Map<VariableState, RuntimeLayer>();
  for (const [variable, edit] of edits) {
    if (!variable.runtime) continue;
    undo.set(variable, variable.runtime.copy());
    edit(variable.runtime);
    state.putRuntime(variable, variable.runtime);
  }
  // Mending changes the layers, and the next reload must start from what the profiles really say.
  state.layers =
    catalog.checked.length === 0 ? layers : layers.map((layer) => ({ ...layer, values: new Map(layer.values) }));
  const only = fresh.only && [...fresh.only, ...edits.keys()].filter(({ isRemoved }) => !isRemoved);
  for (const variable of only ?? catalog.variables.values()) resolve(variable, state.layers);

  scheduler.tentative = true;
  for (const group of catalog.checked) {
    const violation = group.violation();
    if (!violation) continue;
    const variables = group.variables();
    outcome.problems.push(located(violation, variables, layers, old));
    for (const variable of variables) outcome.refused.add(variable);
    new Fallback(state, group, fresh, { layers: old, runtime: undo }).find();
  }
  scheduler.tentative = false;
  state.tellFollowers(only ? new Set([...only, ...outcome.refused]) : catalog.variables.values(), { areEdits: false });
  return outcome;
}
