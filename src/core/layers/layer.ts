import { firstGiven } from '../../model/data.js';
import type { Position } from '../../model/problem.js';
import { applyChanges } from '../../schema/parts/members.js';
import { merged } from '../../schema/parts/merge.js';
import type { VariableState } from '../variable-state.js';
import { RESET } from './runtime-layer.js';

/** What one layer says of one variable, and where. */
export interface ProfileValue extends Position {
  readonly value: unknown;
}

/** The typed values of one profile. */
export interface Layer {
  readonly name: string;
  readonly locked: boolean;
  readonly values: Map<VariableState, ProfileValue>;
  /** Whether this variable is saved here, so that a reset hides what this layer says of it. */
  saves(name: string): boolean;
}

/** Whether a layer gives a variable a value. One that an unsaved reset will take it out of does not. */
export function isGivenBy(variable: VariableState, layer: Layer): boolean {
  return layer.values.has(variable) && !(variable.runtime?.latest === RESET && layer.saves(variable.name));
}

/** What a variable's default and these layers make of it, with `top` above them all. */
export function valueIn(variable: VariableState, layers: readonly Layer[], top?: unknown): unknown {
  const { rules } = variable;
  const values = [rules.default, ...layers.map((layer) => layer.values.get(variable)?.value), top];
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
  return rules.merge ? firstGiven(applyChanges(rules, { from: base, to: latest }, settled), latest) : latest;
}

/** Works a variable's value out. From low to high: its default, the profiles, its sets, and the locked profiles. */
export function resolve(variable: VariableState, layers: readonly Layer[]): void {
  let highest: Layer | undefined;
  for (const layer of layers) if (isGivenBy(variable, layer) && (layer.locked || !highest?.locked)) highest = layer;
  variable.lockedBy = highest?.locked ? highest : undefined;
  const set = variable.lockedBy ? undefined : variable.runtime?.value;
  if (variable.rules.merge) variable.assign(mergedValue(variable, layers));
  else if (set !== undefined) variable.assign(set);
  else variable.assign(highest ? highest.values.get(variable)?.value : variable.rules.default);
}
