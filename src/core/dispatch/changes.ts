import { shown } from '../../schema/declaration.js';
import type { Name, Values } from '../../schema/infer.js';
import { showAs } from '../../model/secrets.js';
import { VariableState } from '../variable-state.js';
import type { ObservableState } from './observable-state.js';

/** One variable's change. Checking `name` narrows the types of the values. */
export type ValueChange<S = undefined> = {
  [N in Name<S>]: { readonly name: N; readonly value: Values<S>[N]; readonly previous: Values<S>[N] };
}[Name<S>];

/** The real changes among one round's observables. */
export function changesIn(observables: readonly ObservableState[]): readonly object[] {
  const variables = observables.filter((observable) => observable instanceof VariableState);
  const changed = variables.filter((variable) => !variable.same(variable.value, variable.before));
  const changes = changed.map(({ name, value, before: previous, rules }) => {
    const change = { name, value, previous };
    const masked = (): object => ({ name, value: shown(value, true), previous: shown(previous, true) });
    return Object.freeze(rules.secret ? showAs(change, masked) : change);
  });
  return Object.freeze(changes);
}
