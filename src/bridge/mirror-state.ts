import type { RawLayerValue } from '../core/layers/inspection.js';
import { RESET } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import { ConfigurationState, type EditOptions } from '../core/configuration-state.js';
import { ConfigError, failure, problem, type Problem, type ProblemHandler } from '../model/problem.js';
import { identityOf, itemsWithin } from '../schema/parts/identity.js';
import { explain } from '../schema/refusal.js';
import { covers, notWritable } from './access.js';
import { type Base, type Edit, MAX_BODY, type Snapshot, type SharedVariable } from './messages.js';

/** The sets and resets that the commit under way has made to a variable, in order. A reset's value is `RESET`. */
function editsOf({ runtime }: VariableState): { value: unknown; persist: boolean }[] {
  if (!runtime) return [];
  const edits = [
    { value: runtime.unsaved, persist: true },
    { value: runtime.transient, persist: false },
  ].filter(({ value }) => value !== undefined);
  return runtime.transientAt > runtime.unsavedAt ? edits : edits.reverse();
}

function baseOf({ rules, runtime }: VariableState, to: unknown): Base {
  const from = runtime?.base;
  const places = new Map(itemsWithin(from).map((item, at) => [identityOf(item), at]));
  const origins = itemsWithin(to).map((item) => places.get(identityOf(item)) ?? -1);
  return {
    value: from === undefined ? undefined : rules.encode(from),
    origins,
    byField: runtime?.byField || undefined,
  };
}

/**
 * The inside of a mirror. It shows what the host last said, under its own edits that the host has yet to answer.
 * So an answer to an earlier edit never shows, and once all are answered the two sides are equal.
 */
export class MirrorState extends ConfigurationState {
  readonly #write: readonly string[];
  readonly #confirmed = new Map<VariableState, readonly RawLayerValue[]>();
  /** The last unanswered edit of each variable: its number, and its value or `RESET`. */
  readonly #pending = new Map<VariableState, { readonly edit: number; readonly value: unknown }>();
  #edits = 0;
  #ended: Problem | undefined;

  constructor(
    schema: unknown,
    { variables, typed, read, write }: Snapshot,
    send: (edits: readonly Edit[], edit: number) => void,
    onProblem?: ProblemHandler,
  ) {
    super(schema, onProblem);
    const { catalog } = this;
    if (catalog.isSchemaless === typed) {
      throw failure(
        'invalid-use',
        `the host has ${typed ? 'a schema, so its mirror needs one' : 'no schema, so its mirror can have none'}`,
      );
    }
    if (typed) catalog.keepOnly(new Set(variables.map(({ name }) => name)));
    else catalog.withholds = (name) => typeof name === 'string' && !catalog.lookUp(name) && !covers(read, name);
    this.#write = write;
    this.beforeEdit = (variable, runtime, _value, options) => {
      const isFirstOfCommit = editsOf(variable).length === 0;
      if (isFirstOfCommit) runtime.base = variable.value;
      runtime.byField = (isFirstOfCommit || runtime.byField) && options?.byField === true;
    };
    this.follow((variables, { areEdits }) => {
      if (!areEdits) return;
      const edit = ++this.#edits;
      const edits = variables.flatMap((variable) => this.#take(variable, edit));
      // A commit that fits only without its bases is better taken whole than refused.
      const fits = JSON.stringify(edits).length <= MAX_BODY;
      send(fits ? edits : edits.map((each) => ({ ...each, base: undefined })), edit);
    });
    this.update(variables, 0);
  }

  get hasPending(): boolean {
    return this.#pending.size > 0;
  }

  override set(variable: VariableState, value: unknown, options?: EditOptions): void {
    this.#requireWritable(variable);
    super.set(variable, value, options);
  }

  override reset(variable: VariableState): void {
    this.#requireWritable(variable);
    this.batch(() => {
      const { lockedBy } = variable;
      super.reset(variable);
      variable.lockedBy = lockedBy;
      this.#show(variable);
    });
  }

  override valueAfterReset(variable: VariableState): unknown {
    const layerValues = this.#confirmed.get(variable) ?? [];
    const first = layerValues.findIndex(({ resettable }) => resettable);
    // Each layer comes with what shows through it, so those above the one that is reset have its members in them.
    return layerValues.slice(0, first < 0 ? undefined : first).at(-1)?.value;
  }

  /** The host does not say which of its sets are for this run only. */
  override lastingValue(variable: VariableState): unknown {
    return variable.value;
  }

  override layerValuesOf(variable: VariableState): readonly RawLayerValue[] {
    const layerValues = this.#confirmed.get(variable) ?? [];
    const own = editsOf(variable).at(-1) ?? this.#pending.get(variable);
    if (!own || variable.lockedBy) return layerValues;
    if (own.value === RESET) return layerValues.filter(({ resettable }) => !resettable);
    const profiles = layerValues.filter(({ source }) => source !== 'runtime');
    return [...profiles, { source: 'runtime', value: own.value, resettable: true }];
  }

  /** Takes the host's word as one commit. The edits up to `answered` are in it, or were refused. */
  update(variables: readonly SharedVariable[], answered: number): void {
    this.scheduler.hold(() => {
      const problems: Problem[] = [];
      const touched = new Set(variables.flatMap((shared) => this.#confirm(shared, problems) ?? []));
      for (const [variable, { edit }] of this.#pending) {
        if (edit > answered) continue;
        this.#pending.delete(variable);
        touched.add(variable);
      }
      for (const variable of touched) this.#show(variable);
      for (const variable of this.#dropConflicts()) touched.add(variable);
      this.tellFollowers([...touched], { areEdits: false });
      for (const found of problems) this.scheduler.report(found);
    });
  }

  /** Rolls back what is unanswered, and refuses all later edits. */
  end(reason: Problem): void {
    this.#ended = reason;
    this.update([], Infinity);
  }

  #requireWritable({ name, rules }: VariableState): void {
    if (this.#ended) throw new ConfigError({ ...this.#ended, name });
    if (!covers(this.#write, name, rules.secret)) throw notWritable(name);
  }

  #show(variable: VariableState): void {
    variable.assign(this.layerValuesOf(variable).at(-1)?.value);
  }

  /** Moves a commit's edits of one variable from its runtime layer to the pending ones. */
  #take(variable: VariableState, edit: number): Edit[] {
    const { name, rules } = variable;
    const edits = editsOf(variable);
    const hasBase = rules.item !== undefined || rules.fields !== undefined || rules.type === 'json';
    const sent = edits.map(({ value, persist }): Edit => {
      if (value === RESET) return { name, reset: true };
      const data = this.catalog.literalOf(variable, value) ?? rules.encode(value);
      return { name, value: data, persist, base: hasBase ? baseOf(variable, value) : undefined };
    });
    this.putRuntime(variable, undefined);
    this.#pending.set(variable, { edit, value: edits.at(-1)?.value });
    return sent;
  }

  /** A mirror's schema may be a part of the host's. Where it is stricter, a value is skipped as a file's would be. */
  #confirm({ name, locked, layers }: SharedVariable, problems: Problem[]): VariableState | undefined {
    const { catalog } = this;
    const variable = catalog.variables.get(name) ?? (catalog.isSchemaless ? catalog.insert(name) : undefined);
    if (!variable) return undefined;
    const { rules } = variable;
    const layerValues = layers.flatMap((layerValue) => {
      try {
        return { ...layerValue, value: rules.accept(rules.decode(layerValue.value)) };
      } catch (thrown) {
        const text = `the host's schema differs from the mirror's: ${explain(thrown, name, layerValue.value, rules.secret)}`;
        problems.push(problem('invalid-value', text, { name }));
        return [];
      }
    });
    this.#confirmed.set(variable, layerValues);
    const holder = locked ? layers.at(-1) : undefined;
    variable.lockedBy = holder && { name: holder.source };
    return variable;
  }

  /** Stops showing the edits that break a group's check together with the host's news. The host still judges them. */
  #dropConflicts(): VariableState[] {
    const dropped: VariableState[] = [];
    this.scheduler.tentative = true;
    for (const group of this.hasPending ? this.catalog.checked : []) {
      const edited = group.variables().filter((variable) => this.#pending.has(variable));
      if (edited.length === 0 || !group.violation()) continue;
      for (const variable of edited) {
        this.#pending.delete(variable);
        this.#show(variable);
        dropped.push(variable);
      }
    }
    this.scheduler.tentative = false;
    return dropped;
  }
}
