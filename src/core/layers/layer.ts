import { firstGiven, sameData } from '../../model/data.js';
import type { Position } from '../../model/problem.js';
import { applyChanges } from '../../schema/parts/members.js';
import { merged } from '../../schema/parts/merge.js';
import type { VariableState } from '../variable-state.js';
import type { LayerInfo } from './layer-choice.js';
import { RESET } from './runtime-layer.js';

/** What one layer says of one variable, and where. */
export interface ProfileValue extends Position {
  readonly value: unknown;
}

/** The typed values of one profile. */
export interface Layer extends LayerInfo {
  /** The same in each read of one profile. */
  readonly id: object;
  readonly values: Map<VariableState, ProfileValue>;
  /** Whether this variable is saved here, so that a reset hides what this layer says of it. */
  saves(name: string): boolean;
}

/** What a layer says of a variable, with the unsaved edits that named its profile. */
export function givenBy(variable: VariableState, layer: Layer): ProfileValue | undefined {
  const edit = variable.runtime?.layerEdits.findLast((each) => each.layer === layer.id);
  if (!edit) return layer.values.get(variable);
  return edit.value === undefined ? undefined : { value: edit.value };
}

/** Whether a layer gives a variable a value. One that an unsaved reset will take it out of does not. */
export function isGivenBy(variable: VariableState, layer: Layer): boolean {
  const isReset = variable.runtime?.latest === RESET && layer.saves(variable.name);
  return !isReset && givenBy(variable, layer) !== undefined;
}

/** What a variable's default and these layers make of it, with `top` above them all. */
export function valueIn(variable: VariableState, layers: readonly Layer[], top?: unknown): unknown {
  const { rules } = variable;
  const values = [rules.default, ...layers.map((layer) => givenBy(variable, layer)?.value), top];
  return rules.merge ? merged(rules, values) : values.findLast((value) => value !== undefined);
}

/** With `merge`, a set counts only for the members that it changed. */
function mergedValue(variable: VariableState, layers: readonly Layer[]): unknown {
  const { runtime, lockedBy } = variable;
  const giving = layers.filter((layer) => isGivenBy(variable, layer));
  const lockedLast = giving.sort((a, b) => Number(a.locked) - Number(b.locked));
  if (lockedBy || runtime?.value === undefined) return valueIn(variable, lockedLast);
  return runtime.value === runtime.transient ? runtime.transient : lastingValue(variable, layers);
}

/** What a variable that is not locked would be without its set for this run only. */
export function lastingValue(variable: VariableState, layers: readonly Layer[]): unknown {
  const { rules, runtime } = variable;
  const { base, latest, saved } = runtime ?? {};
  const giving = layers.filter((layer) => isGivenBy(variable, layer));
  if (latest === RESET) return valueIn(variable, giving);
  const settled = valueIn(variable, giving, saved);
  if (latest === undefined) return settled;
  if (!rules.merge) return latest;
  const changed = firstGiven(applyChanges(rules, { from: base, to: latest }, settled), latest);
  return withResetMembers(variable, giving, changed);
}

/** A member that was reset shows what the other layers give now, which may have changed since. */
function withResetMembers(variable: VariableState, layers: readonly Layer[], value: unknown): unknown {
  const { name, rules, runtime } = variable;
  const resets = runtime?.memberEdits.filter(({ isReset }) => isReset) ?? [];
  if (resets.length === 0) return value;
  const others = valueIn(
    variable,
    layers.filter((layer) => !layer.saves(name)),
  );
  try {
    const standing = resets.filter((reset) => sameData(reset.member.within(runtime?.latest), reset.value));
    return rules.accept(standing.reduce((whole, { member }) => member.wholeWith(member.within(others), whole), value));
  } catch {
    return value;
  }
}

/** Works a variable's value out. From low to high: its default, the profiles, its sets, and the locked profiles. */
export function resolve(variable: VariableState, layers: readonly Layer[]): void {
  let highest: Layer | undefined;
  for (const layer of layers) if (isGivenBy(variable, layer) && (layer.locked || !highest?.locked)) highest = layer;
  variable.lockedBy = highest?.locked ? highest : undefined;
  const set = variable.lockedBy ? undefined : variable.runtime?.value;
  if (variable.rules.merge) variable.assign(mergedValue(variable, layers));
  else if (set !== undefined) variable.assign(set);
  else variable.assign(highest ? givenBy(variable, highest)?.value : variable.rules.default);
}
