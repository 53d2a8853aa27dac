import type { Position } from '../model/problem.js';
import type { Slot } from './slot.js';

/** What one layer says of one variable, and where. */
export interface Reading extends Position {
  readonly value: unknown;
}

/** The typed values of one profile. */
export interface Layer {
  readonly name: string;
  readonly locked: boolean;
  readonly readings: Map<Slot, Reading>;
  /** Whether this variable is saved here, so that a reset hides what this layer says of it. */
  saves(name: string): boolean;
}
