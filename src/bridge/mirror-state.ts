import { restore, withhold } from '../core/extending/catalog-changes.js';
import type { RawLayerValue } from '../core/layers/inspection.js';
import { chooseLayer, type LayerInfo, nameOfProfile, type ProfileName } from '../core/layers/layer-choice.js';
import { RESET } from '../core/layers/runtime-layer.js';
import { FEWEST_FORGOTTEN, forgetUnused } from '../core/names/unused.js';
import type { SectionState } from '../core/section-state.js';
import { groupsAround } from '../model/names.js';
import type { VariableState } from '../core/variable-state.js';
import { type ChosenLayer, ConfigurationState, type EditOptions } from '../core/configuration-state.js';
import { ConfigError, failure, problem, type Problem, type ProblemHandler } from '../model/problem.js';
import { detailsOf, explain } from '../schema/refusal.js';
import { covers, notWritable } from './access.js';
import { type Edit, MAX_BODY, type Snapshot, type SharedVariable, type Update } from './messages.js';
import { baseOf, editsOf, type OwnEdit, takesSets, valuesAround, withEdit } from './own-edits.js';

/**
 * The inside of a mirror. It shows what the host last said, under its own edits that the host has yet to answer.
 * So an answer to an earlier edit never shows, and once all are answered the two sides are equal.
 */
export class MirrorState extends ConfigurationState {
  readonly #write: ReadonlySet<string>;
  readonly #confirmed = new WeakMap<VariableState, readonly RawLayerValue[]>();
  /** The unanswered edits of each variable, the last for each profile, and the number of the last of all. */
  readonly #pending = new Map<VariableState, { readonly edit: number; readonly edits: readonly OwnEdit[] }>();
  /** What the host last said of each name, for the variables that `extend` may add here. */
  readonly #shared = new Map<string, SharedVariable>();
  /** The variables of the schema that the host does not share, or not yet. */
  readonly #withheld = new Map<string, VariableState>();
  #profiles: readonly LayerInfo[] | undefined;
  #edits = 0;
  /** How many names have lost their value since the unused ones were last forgotten. */
  #vacated = 0;
  #ended: Problem | undefined;

  constructor(
    schema: unknown,
    { variables, typed, read, write, profiles }: Snapshot,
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
    const readable = new Set(read);
    const shared = new Set(variables.map(({ name }) => name));
    if (typed) this.#withhold([...catalog.variables.values()].filter(({ name }) => !shared.has(name)));
    else {
      const isUnshared = (name: string): boolean => catalog.withheld.has(name) || !covers(readable, name);
      catalog.withholds = (name) => typeof name === 'string' && !catalog.lookUp(name) && isUnshared(name);
    }
    this.#write = new Set(write);
    this.mayEdit = ({ name, rules }) => !this.#ended && covers(this.#write, name, rules.secret);
    this.beforeEdit = (variable, runtime, _value, options) => {
      const isFirstOfCommit = editsOf(variable).every(({ profile }) => profile !== undefined);
      if (isFirstOfCommit) runtime.base = variable.value;
      runtime.byField = (isFirstOfCommit || runtime.byField) && options?.byField === true;
      if (options?.of) runtime.memberEdits = [...runtime.memberEdits, { ...options.of, value: undefined }];
    };
    this.choose = (variable, profile) => this.#chosenLayer(variable, profile);
    this.onExtend = (added, removed) => {
      for (const { name } of removed) if (this.#withheld.delete(name)) catalog.withheld.delete(name);
      const isRead = ({ name, rules }: VariableState): boolean => covers(readable, name, rules.secret);
      this.#withhold(added.filter((variable) => !isRead(variable)));
      for (const variable of added.filter(isRead)) {
        // Until the host has the extension too, the defaults show.
        this.#confirmed.set(variable, super.layerValuesOf(variable));
      }
      this.update({ variables: added.filter(isRead).flatMap(({ name }) => this.#shared.get(name) ?? []) }, 0);
    };
    this.follow((variables, { areEdits }) => {
      if (!areEdits) return;
      const edit = ++this.#edits;
      const edits = variables.flatMap((variable) => this.#take(variable, edit));
      // A commit that fits only without its bases is better taken whole than refused.
      const fits = JSON.stringify(edits).length <= MAX_BODY;
      send(fits ? edits : edits.map((each) => ({ ...each, base: undefined })), edit);
    });
    this.update({ variables, profiles }, 0);
  }

  override get profiles(): readonly LayerInfo[] | undefined {
    return this.#profiles;
  }

  get hasPending(): boolean {
    return this.#pending.size > 0;
  }

  override set(variable: VariableState, value: unknown, options?: EditOptions): void {
    this.#requireWritable(variable);
    super.set(variable, value, options);
  }

  override reset(variable: VariableState, options?: { readonly from?: ProfileName }): void {
    this.#requireWritable(variable);
    this.batch(() => {
      const { lockedBy } = variable;
      super.reset(variable, options);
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
    if (variable.lockedBy) return layerValues;
    const own = [...(this.#pending.get(variable)?.edits ?? []), ...editsOf(variable)];
    return own.reduce((values, edit) => withEdit(variable, values, edit, this.#profiles), layerValues);
  }

  /** Takes the host's word as one commit. The edits up to `answered` are in it, or were refused. */
  update({ variables = [], profiles }: Update, answered: number): void {
    this.#profiles = profiles ?? this.#profiles;
    this.scheduler.hold(() => {
      const problems: Problem[] = [];
      const touched = new Set(variables.flatMap((shared) => this.#confirm(shared, problems) ?? []));
      for (const [variable, { edit }] of this.#pending) {
        if (edit > answered) break;
        this.#pending.delete(variable);
        touched.add(variable);
      }
      for (const variable of touched) this.#show(variable);
      for (const variable of this.#dropConflicts(touched)) touched.add(variable);
      this.tellFollowers([...touched], { areEdits: false });
      for (const found of problems) this.scheduler.report(found);
    });
    this.#forgetUnused();
  }

  /** Rolls back what is unanswered, and refuses all later edits. */
  end(reason: Problem): void {
    this.#ended = reason;
    this.update({}, Infinity);
  }

  /** It looks at every name, so it waits until a good share of them may go. */
  #forgetUnused(): void {
    const { catalog } = this;
    if (this.inBatch || this.#vacated < Math.max(FEWEST_FORGOTTEN, catalog.variables.size / 8)) return;
    this.#vacated = 0;
    forgetUnused(catalog, (variable) => this.#pending.has(variable) || this.#shared.has(variable.name));
  }

  #requireWritable({ name, rules }: VariableState): void {
    if (this.#ended) throw new ConfigError({ ...this.#ended, name });
    if (!covers(this.#write, name, rules.secret)) throw notWritable(name);
  }

  #withhold(variables: readonly VariableState[]): void {
    for (const variable of variables) this.#withheld.set(variable.name, variable);
    withhold(this.catalog, variables);
  }

  #chosenLayer(variable: VariableState, given: ProfileName): ChosenLayer {
    const { name, rules } = variable;
    const profiles = this.#profiles;
    this.#requireWritable(variable);
    if (!profiles)
      throw failure('invalid-use', "the host's release of varistore is too old to change one profile", { name });
    const profile = nameOfProfile(given);
    chooseLayer(profiles, name, { profile, isMeant: (layer) => layer.name === profile });
    const layerValues = this.layerValuesOf(variable);
    const below = valuesAround(layerValues, profiles, profile).below.at(-1)?.value;
    const sources = takesSets(profiles, name, profile) ? [profile, 'runtime'] : [profile];
    const own = layerValues.findLast(({ source }) => sources.includes(source));
    const value = own ? own.value : below;
    return {
      value,
      below,
      edit: (runtime, { kept: to }, { byField = false, of }) => {
        const memberEdits = of ? [{ ...of, value: undefined }] : [];
        const from = rules.merge && !byField ? variable.value : value;
        const edit = { layer: profile, from, to, value: to, byField, memberEdits, time: ++this.clock };
        runtime.layerEdits = [...runtime.layerEdits, { ...edit, operations: new Set() }];
        this.#show(variable);
      },
    };
  }

  #show(variable: VariableState): void {
    variable.assign(this.layerValuesOf(variable).at(-1)?.value);
  }

  /** Moves a commit's edits of one variable from its runtime layer to the pending ones. */
  #take(variable: VariableState, edit: number): Edit[] {
    const { name, rules } = variable;
    const edits = editsOf(variable);
    const hasBase = rules.item !== undefined || rules.fields !== undefined || rules.type === 'json';
    const sent = edits.map((own): Edit => {
      const { value, persist, profile } = own;
      if (value === RESET) return { name, reset: true, profile };
      const data = this.catalog.literalOf(variable, value) ?? rules.encode(value);
      return { name, value: data, persist, profile, base: hasBase ? baseOf(variable, own) : undefined };
    });
    this.putRuntime(variable, undefined);
    const all = [...(this.#pending.get(variable)?.edits ?? []), ...edits];
    const isLast = ({ profile }: OwnEdit, at: number): boolean =>
      all.findLastIndex((each) => each.profile === profile) === at;
    // It goes last, so that an answer need look only at the first ones.
    this.#pending.delete(variable);
    this.#pending.set(variable, { edit, edits: all.filter(isLast) });
    return sent;
  }

  /** A mirror's schema may be a part of the host's. Where it is stricter, a value is skipped as a file's would be. */
  #confirm(shared: SharedVariable, problems: Problem[]): VariableState | undefined {
    const { name, locked, layers } = shared;
    const isVacant = this.catalog.isSchemaless && layers.length === 0;
    if (isVacant) this.#vacated++;
    if (shared.removed || isVacant) this.#shared.delete(name);
    else this.#shared.set(name, shared);
    const variable = this.#variableFor(name);
    if (!variable) return undefined;
    const { rules } = variable;
    const layerValues = layers.flatMap((layerValue) => {
      // Only the host may have given the name a type. Here it is a text, as it would be in the environment.
      const isJson = typeof layerValue.value === 'object' && this.catalog.isUntyped(variable);
      const data = isJson ? JSON.stringify(layerValue.value) : layerValue.value;
      try {
        return { ...layerValue, value: rules.accept(rules.decode(data)) };
      } catch (thrown) {
        const text = `the host's schema differs from the mirror's: ${explain(thrown, name, layerValue.value, rules.secret)}`;
        problems.push(problem('invalid-value', text, { name, details: detailsOf(thrown, rules.secret) }));
        return [];
      }
    });
    this.#confirmed.set(variable, layerValues);
    const holder = locked ? layers.at(-1) : undefined;
    variable.lockedBy = holder && { name: holder.source };
    return variable;
  }

  #variableFor(name: string): VariableState | undefined {
    const { catalog } = this;
    const known = catalog.variables.get(name);
    if (known) return known;
    const withheld = this.#withheld.get(name);
    if (withheld && !withheld.isRemoved) return restore(catalog, withheld);
    return catalog.isSchemaless ? catalog.insert(name) : undefined;
  }

  /** Inner groups come first. */
  #checkedAround(variables: Iterable<VariableState>): SectionState[] {
    const names = new Set([...variables].flatMap(({ name }) => [...groupsAround(name), '']));
    const groups = [...names].flatMap((name) => this.catalog.sections.get(name) ?? []);
    return groups.filter(({ check }) => check).sort((a, b) => b.name.length - a.name.length);
  }

  /** Stops showing the edits that break a group's check together with the host's news. The host still judges them. */
  #dropConflicts(touched: Iterable<VariableState>): VariableState[] {
    const dropped: VariableState[] = [];
    this.scheduler.tentative = true;
    for (const group of this.hasPending ? this.#checkedAround(touched) : []) {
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
