// Sets and resets that name their profile. Each lies in that profile's layer until a save takes it there.
import type { ChosenLayer, ConfigurationState, EditOptions } from '../core/configuration-state.js';
import { chooseLayer, nameOfProfile, type ProfileName } from '../core/layers/layer-choice.js';
import { givenBy, lastingValue, type Layer, resolve, valueIn } from '../core/layers/layer.js';
import { requireLowerMembers } from '../core/layers/merging.js';
import { type LayerEdit, RESET, type RuntimeLayer } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import { attempt } from '../disk/system-errors.js';
import { firstGiven } from '../model/data.js';
import { absolutePath } from '../profile/file/options.js';
import { traceItems } from '../schema/parts/lineage.js';
import { applyChanges, hasMembers } from '../schema/parts/members.js';
import type { OutsideEdit } from './reconcile.js';
import { type PendingWrite, resultOf } from './saving/pending-write.js';

type Edit = Omit<LayerEdit, 'layer' | 'value'>;

/** One variable in one layer. */
export class LayerPlace {
  readonly #below: readonly Layer[];
  readonly #above: readonly Layer[];

  constructor(
    private readonly variable: VariableState,
    private readonly layer: Layer,
    layers: readonly Layer[],
  ) {
    const open = layers.filter(({ locked }) => !locked);
    const at = open.findIndex(({ id }) => id === layer.id);
    this.#below = open.slice(0, at);
    this.#above = open.slice(at + 1);
  }

  get edits(): LayerEdit[] {
    return this.variable.runtime?.layerEdits.filter(({ layer }) => layer === this.layer.id) ?? [];
  }

  /** The variable as far as this layer, if the layer said so. */
  valueWith(said: unknown): unknown {
    return valueIn(this.variable, this.#below, said);
  }

  /** The variable as far as this layer, with every set that is on its way into it. */
  get value(): unknown {
    const { variable, layer } = this;
    const { runtime, rules, hasParts } = variable;
    const said = givenBy(variable, layer)?.value;
    if (runtime?.latest === undefined || !layer.saves(variable.name)) return this.valueWith(said);
    const { latest: to, base: from, byField, memberEdits } = runtime;
    if (to === RESET) return this.valueWith(undefined);
    return hasParts ? this.valueWith(resultOf(rules, this.writeOf({ from, to, byField, memberEdits }), said)) : to;
  }

  /** What a save is to make of an edit. */
  writeOf({ from, to, byField, memberEdits }: Omit<Edit, 'time' | 'operations'>): PendingWrite {
    const { variable } = this;
    const above = variable.rules.merge ? this.#above.map((layer) => givenBy(variable, layer)?.value) : [];
    return { from, to, byField, memberEdits, below: this.valueWith(undefined), above, before: this.#stored };
  }

  /** Adds a set of the checked value `kept`, or a reset. */
  edit(
    runtime: RuntimeLayer,
    { given, kept }: Record<'given' | 'kept', unknown>,
    how: EditOptions & { time: number },
  ): void {
    const { variable, layer } = this;
    const { rules } = variable;
    const { byField = false, of, time } = how;
    if (rules.merge && kept !== RESET) requireLowerMembers(variable, this.#below, given);
    // What the program saw of a merged value had the members of higher layers in it, and those are no change.
    const from = rules.merge && !byField ? lastingValue(variable, [...this.#below, layer, ...this.#above]) : this.value;
    if (layer.saves(variable.name)) this.#takeOverSets(runtime);
    if (variable.hasParts && kept !== RESET) traceItems(rules, from, kept);
    const memberEdits = of?.isReset && rules.merge ? [{ ...of, value: of.member.within(kept) }] : [];
    this.#add(runtime, { from, to: kept, byField, memberEdits, time, operations: new Set() });
  }

  /** Works out again what each edit makes of the layer, after the profile or a layer below it has changed. */
  replay(runtime: RuntimeLayer, edits: readonly Edit[] = this.edits): void {
    runtime.layerEdits = runtime.layerEdits.filter(({ layer }) => layer !== this.layer.id);
    for (const edit of edits) this.#add(runtime, edit);
  }

  /** The latest change wins: of the whole variable or, where it has members, of each. */
  takeOutsideEdit(runtime: RuntimeLayer, { before, time, losesToUnsaved }: OutsideEdit): void {
    const { edits, variable } = this;
    const last = edits.at(-1);
    if (!last || losesToUnsaved || last.time > time || edits.some(({ operations }) => operations.size > 0)) return;
    const byField = edits.every((edit) => edit.byField);
    const now = this.valueWith(this.#stored);
    const theirs = { from: this.valueWith(before), to: now, byField };
    const hasRest = last.to !== RESET && hasMembers(variable.rules, { byField });
    const rest = hasRest ? firstGiven(applyChanges(variable.rules, theirs, this.valueWith(last.value)), last.to) : now;
    if (hasRest) traceItems(variable.rules, last.from, now);
    this.replay(runtime, variable.same(rest, now) ? [] : [{ ...last, from: now, to: rest, byField, memberEdits: [] }]);
  }

  get #stored(): unknown {
    return this.layer.values.get(this.variable)?.value;
  }

  #add(runtime: RuntimeLayer, edit: Edit): void {
    const { variable, layer } = this;
    const said = givenBy(variable, layer)?.value;
    let value = edit.to === RESET ? undefined : edit.to;
    if (value !== undefined && variable.hasParts) value = resultOf(variable.rules, this.writeOf(edit), said);
    // So that a slider which is dragged leaves one edit, and not thousands.
    const last = this.edits.at(-1);
    const isPlain = ({ byField, memberEdits }: Edit): boolean => byField === edit.byField && memberEdits.length === 0;
    const goesOn =
      last && (!variable.hasParts || (isPlain(last) && isPlain(edit) && variable.same(last.to, edit.from)));
    const replaced = goesOn && last.operations.size === 0 ? last : undefined;
    const from = replaced ? replaced.from : edit.from;
    const others = runtime.layerEdits.filter((other) => other !== replaced);
    runtime.layerEdits = [...others, { ...edit, from, value, layer: layer.id }];
  }

  /** Earlier sets on their way to this very profile would beat the edit, so they become edits of the layer too. */
  #takeOverSets(runtime: RuntimeLayer): void {
    const { queued, unsaved, unsavedAt, memberEdits, byField } = runtime;
    const last = unsaved === undefined ? [] : [{ value: unsaved, time: unsavedAt, memberEdits }];
    let from = runtime.base;
    for (const [at, set] of [...queued, ...last].entries()) {
      const operations = new Set(queued.slice(at).map(({ operation }) => operation));
      this.#add(runtime, { from, to: set.value, byField, memberEdits: set.memberEdits, time: set.time, operations });
      from = set.value === RESET ? this.valueWith(undefined) : set.value;
    }
    runtime.drop(Infinity, { keep: 'transient' });
    runtime.unsavedAt = 0;
  }
}

/** The layers in which a variable has unsaved edits. */
export function editedPlaces(variable: VariableState, layers: readonly Layer[]): LayerPlace[] {
  const edits = variable.runtime?.layerEdits ?? [];
  const edited = layers.filter(({ id }) => edits.some(({ layer }) => layer === id));
  return edited.map((layer) => new LayerPlace(variable, layer, layers));
}

/** The layer of a manager's profile that `to` or `from` names. */
export function chosenLayer(state: ConfigurationState, variable: VariableState, given: ProfileName): ChosenLayer {
  const { layers } = state;
  const profile = nameOfProfile(given);
  const path = attempt(() => absolutePath(profile));
  const isItself = layers.some(({ id }) => id === given);
  const isMeant = ({ id, name }: Layer): boolean => (isItself ? id === given : name === profile || name === path);
  const place = new LayerPlace(variable, chooseLayer(layers, variable.name, { profile, isMeant }), layers);
  return {
    get value() {
      return place.value;
    },
    get below() {
      return place.valueWith(undefined);
    },
    edit(runtime, values, options) {
      place.edit(runtime, values, { ...options, time: ++state.clock });
      resolve(variable, layers);
    },
  };
}
