import type { Position } from '../../model/problem.js';
import type { VariableState } from '../variable-state.js';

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
