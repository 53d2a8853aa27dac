import type { Position } from '../../model/problem.js';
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

/** Works a variable's value out. From low to high: its default, the profiles, its sets, and the locked profiles. */
export function resolve(variable: VariableState, layers: readonly Layer[]): void {
  let highest: Layer | undefined;
  for (const layer of layers) if (isGivenBy(variable, layer) && (layer.locked || !highest?.locked)) highest = layer;
  variable.lockedBy = highest?.locked ? highest : undefined;
  const set = variable.lockedBy ? undefined : variable.runtime?.value;
  if (set !== undefined) variable.assign(set);
  else variable.assign(highest ? highest.values.get(variable)?.value : variable.rules.default);
}
