import type { Position } from '../../model/problem.js';
import { declarationOf, shown } from '../../schema/declaration.js';
import type { Heading } from '../../schema/group.js';
import { handedOut } from '../../schema/instances.js';
import type { Declaration } from '../../schema/type.js';
import { givenBy, isGivenBy, type Layer } from './layer.js';
import type { VariableState } from '../variable-state.js';

/** What one layer says of a variable. */
export interface LayerValue<T = unknown> extends Position {
  /** `'default'`, `'runtime'` or the profile's name. */
  readonly source: string;
  /** Its value. That of a secret is the text `[secret]`. */
  readonly value: T | '[secret]';
}

/** Why a variable has its value, and how it was declared. */
export interface Inspection<T = unknown> extends Declaration {
  /** The dotted name. */
  readonly name: string;
  /** The effective value. That of a secret is the text `[secret]`. */
  readonly value: T | '[secret]' | undefined;
  /** The layer that wins: `'default'`, `'runtime'` or the profile's name, which for a file is its path. */
  readonly source: string;
  /** Whether a locked profile holds the variable, so that `set` throws. */
  readonly locked: boolean;
  /** Every layer that gives a value, from the weakest to the one that wins. */
  readonly layers: readonly LayerValue<T>[];
}

/** How a group was declared. */
export interface GroupInspection extends Heading {
  /** The dotted name. */
  readonly name: string;
  /** Tells it from a variable. */
  readonly type: 'group';
}

/** What one layer says of a variable, with no secret masked. */
export interface RawLayerValue extends Position {
  readonly source: string;
  readonly value: unknown;
  /** Whether a reset takes it away. */
  readonly resettable: boolean;
}

/** From the weakest to the one that wins. */
export function layerValuesOf(variable: VariableState, layers: readonly Layer[]): RawLayerValue[] {
  const profiles = ({ locked }: { locked: boolean }): RawLayerValue[] =>
    layers
      .filter((layer) => layer.locked === locked && isGivenBy(variable, layer))
      .map((layer) => {
        const { value, line, column } = givenBy(variable, layer) ?? {};
        return { source: layer.name, value, line, column, resettable: layer.saves(variable.name) };
      });
  return [
    { source: 'default', value: variable.rules.default, resettable: false },
    ...profiles({ locked: false }),
    { source: 'runtime', value: variable.runtime?.value, resettable: true },
    ...profiles({ locked: true }),
  ].filter(({ value }) => value !== undefined);
}

export function inspect(variable: VariableState, layerValues: readonly RawLayerValue[]): Inspection {
  const { name, rules } = variable;
  return {
    name,
    value: shown(variable.value, rules.secret),
    source: layerValues.at(-1)?.source ?? 'default',
    locked: variable.lockedBy !== undefined,
    layers: layerValues.map(({ source, value, line, column }) => ({
      source,
      value: shown(handedOut(rules, value), rules.secret),
      ...(line === undefined ? {} : { line, column }),
    })),
    ...declarationOf(rules),
  };
}
