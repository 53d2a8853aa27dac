import { masked } from '../../schema/declaration.js';
import type { Name, Values } from '../../schema/infer.js';
import { showAs } from '../../model/secrets.js';
import { VariableState } from '../variable-state.js';
import type { Dispatchable } from './link.js';

/** One variable's change. Checking `name` narrows the types of the values. */
export type ValueChange<S = undefined> = {
  [N in Name<S>]: { readonly name: N; readonly value: Values<S>[N]; readonly previous: Values<S>[N] };
}[Name<S>];

/** The real changes among one round's observables. */
export function changesIn(observables: readonly Dispatchable[]): readonly object[] {
  const variables = observables.filter((observable) => observable instanceof VariableState);
  const changed = variables.filter((variable) => !variable.same(variable.value, variable.before));
  const changes = changed.map(({ name, value, before: previous, rules }) => {
    const change = { name, value, previous };
    const forDisplay = (): object => ({ name, value: masked(value), previous: masked(previous) });
    return Object.freeze(rules.secret ? showAs(change, forDisplay) : change);
  });
  return Object.freeze(changes);
}
