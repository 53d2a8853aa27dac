// What may go wrong between the layers of a variable with `merge`.
import { failure, problem, type Problem } from '../../model/problem.js';
import { merged, missingMember } from '../../schema/parts/merge.js';
import { detailsOf, dotted, explain } from '../../schema/refusal.js';
import type { VariableState } from '../variable-state.js';
import { givenBy, type Layer } from './layer.js';

/** Throws if a value lacks a member that would show through all the same, as no layer can take away another's. */
export function requireLowerMembers(variable: VariableState, layers: readonly Layer[], value: unknown): void {
  const { name, rules } = variable;
  const others = layers.filter((layer) => !layer.saves(name)).reverse();
  const givers = others.map((layer) => ({ source: layer.name, given: givenBy(variable, layer)?.value }));
  for (const { source, given } of [...givers, { source: 'its default', given: rules.default }]) {
    const path = missingMember(rules, value, given);
    if (path === undefined) continue;
    const member = rules.secret ? `a member of ${name}` : name + dotted(path);
    throw failure('invalid-value', `${member} cannot be left out, as ${source} gives it and the layers merge`, {
      name,
      details: { rule: 'required', ...(!rules.secret && { path }) },
    });
  }
}

/** The members that are good by themselves, and are left out as they do not fit the other layers. */
export function mergeProblems(variable: VariableState, layers: readonly Layer[]): Problem[] {
  const { name, rules } = variable;
  const lockedLast = layers.toSorted((a, b) => Number(a.locked) - Number(b.locked));
  const given = lockedLast.map(({ values }) => values.get(variable));
  const problems: Problem[] = [];
  merged(rules, [rules.default, ...given.map((each) => each?.value)], (at, thrown, whole) => {
    const { line, column } = given[at - 1] ?? {};
    const facts = { name, profile: lockedLast[at - 1]?.name, line, column, details: detailsOf(thrown, rules.secret) };
    problems.push(problem('invalid-value', explain(thrown, name, whole, rules.secret), facts));
  });
  return problems;
}
