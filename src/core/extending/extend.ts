// Variables that join a running configuration, and leave it again.
import { sameData } from '../../model/data.js';
import { groupsAround } from '../../model/names.js';
import { refuseUnknownOptions } from '../../model/option-slips.js';
import { failure } from '../../model/problem.js';
import type { Group } from '../../schema/group.js';
import type { Type } from '../../schema/type.js';
import { Catalog } from '../catalog.js';
import type { ConfigurationState } from '../configuration-state.js';
import type { SubscribeOptions } from '../dispatch/observable.js';
import { RESET, type RuntimeLayer } from '../layers/runtime-layer.js';
import type { VariableState } from '../variable-state.js';
import { adopt, release, removeVariables } from './catalog-changes.js';

/** The options of `extend`. */
export interface ExtendOptions {
  /** An `AbortSignal` that takes the variables and their handlers away. Their entries stay in the files. */
  readonly signal?: SubscribeOptions['signal'];
}

type ChildrenOf<G> = G extends Group<infer Children> ? Children : G;

/** Two schemas as one. The groups that both have hold the members of both. */
type Joined<A, B> = {
  readonly [K in keyof A | keyof B]: K extends keyof A
    ? K extends keyof B
      ? A[K] extends Type
        ? A[K]
        : Group<Joined<ChildrenOf<A[K]>, ChildrenOf<B[K]>>>
      : A[K]
    : B[K & keyof B];
};

/** A schema with another added. Where there was none, only the added names are typed. */
export type Extended<S, Added> = S extends undefined ? Added : Joined<S, Added>;

function taken(name: string, by: string): Error {
  return failure('invalid-schema', `${name} cannot be added, as ${by}`, { name });
}

/** With no schema, the texts that the profiles gave under these names. They make way for the typed variables. */
function textsUnder(catalog: Catalog, names: readonly string[]): VariableState[] {
  if (!catalog.isSchemaless) return [];
  const folded = new Set(names.map((name) => name.toLowerCase()));
  const isUnder = (name: string): boolean => [name, ...groupsAround(name)].some((each) => folded.has(each));
  return [...catalog.variables.values()].filter((each) => catalog.isUntyped(each) && isUnder(each.name.toLowerCase()));
}

function requireFree(state: ConfigurationState, added: Catalog, texts: readonly VariableState[]): void {
  const { catalog } = state;
  const olds = new Set([...catalog.renamed].flatMap(({ rules }) => rules.renamedFrom));
  const isTaken = (name: string): boolean => {
    const variable = catalog.variables.get(name);
    return olds.has(name) || (variable !== undefined && !catalog.isUntyped(variable));
  };
  for (const { name, rules } of added.variables.values()) {
    const group = catalog.sections.get(name);
    const clash = [name, ...rules.renamedFrom].find(isTaken);
    if (clash !== undefined) throw taken(name, `the name ${clash} is taken`);
    if (group && catalog.declared.has(group)) throw taken(name, 'a group has that name');
    const around = catalog.typedAround(name);
    if (around?.hasParts) throw taken(name, `it would lie inside the value of ${around.name}`);
  }
  for (const { name, check } of added.sections.values()) {
    if (isTaken(name)) throw taken(name, 'a variable has that name');
    const group = catalog.sections.get(name);
    if (check && group && (name === '' || catalog.declared.has(group)))
      throw taken(name || 'a check of the whole schema', 'the group exists, and cannot be given a check');
  }
  const isSet = ({ runtime }: VariableState): boolean =>
    runtime?.transient !== undefined || runtime?.isPending === true;
  const busy = texts.find((variable) => variable.first ?? isSet(variable));
  if (busy) throw taken(busy.name, 'it is in use as a text: it has a handler, or a set that is not saved');
}

/** Makes sets from before into values of the variable as it is declared now. Returns false if an unsaved one is none. */
function refit(runtime: RuntimeLayer, variable: VariableState): boolean {
  const fitted = (value: unknown): unknown => {
    if (value === undefined || value === RESET) return value;
    try {
      const kept = variable.rules.accept(value);
      return sameData(kept, value) ? value : kept;
    } catch {
      return undefined;
    }
  };
  const { unsaved, queued, layerEdits } = runtime;
  const pending = [unsaved, ...queued.map(({ value }) => value), ...layerEdits.map(({ to }) => to)];
  if (pending.some((value) => value !== undefined && fitted(value) === undefined)) return false;
  runtime.unsaved = fitted(unsaved);
  runtime.queued = queued.map((set) => ({ ...set, value: fitted(set.value) }));
  runtime.layerEdits = layerEdits.map((edit) => ({ ...edit, to: fitted(edit.to), from: fitted(edit.from) }));
  runtime.base = fitted(runtime.base);
  runtime.saved = fitted(runtime.saved);
  runtime.transient = fitted(runtime.transient);
  if (runtime.transient === undefined) runtime.transientAt = 0;
  return true;
}

/** A plugin that is loaded again finds what it set before it ended, if that is not saved yet and still fits. */
function inheritSets(state: ConfigurationState, added: readonly VariableState[]): void {
  for (const variable of added) {
    const old = state.catalog.departed.get(variable.name);
    if (!old?.runtime || !state.unsaved.has(old) || !refit(old.runtime, variable)) continue;
    // A save that was called for the old variable goes on with the same sets.
    state.putRuntime(variable, old.runtime);
    state.unsaved.delete(old);
  }
}

export function extend(state: ConfigurationState, schema: unknown, options: ExtendOptions): void {
  refuseUnknownOptions(options, ['signal'], 'extend');
  if (state.inBatch) throw failure('invalid-use', 'extend cannot run inside a batch, which may yet be rolled back');
  const { catalog, scheduler } = state;
  // Made apart first, so that a schema with a fault in it adds nothing.
  const apart = new Catalog(schema ?? null, scheduler);
  const texts = textsUnder(catalog, [...apart.variables.keys()]);
  requireFree(state, apart, texts);
  if (options.signal?.aborted) return;

  const remove = (variables: readonly VariableState[]): void => {
    removeVariables(catalog, variables);
    for (const variable of variables) {
      variable.markRemoved();
      catalog.onForget?.(variable);
    }
    state.tellFollowers(variables, { areEdits: false });
  };
  scheduler.hold(() => {
    remove(texts);
    const added = adopt(catalog, apart);
    inheritSets(state, added);

    const end = (): void => {
      options.signal?.removeEventListener('abort', end);
      if (state.inBatch) {
        state.afterBatch(end);
        return;
      }
      scheduler.hold(() => {
        remove(added);
        release(catalog, apart);
        state.onExtend?.([], added);
      });
    };
    // Before anything is reported, as `onProblem` may abort.
    options.signal?.addEventListener('abort', end);
    try {
      state.onExtend?.(added, texts);
    } catch (thrown) {
      end();
      throw thrown;
    }
    state.tellFollowers(added, { areEdits: false });
  });
}
