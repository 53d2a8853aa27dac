import { isThenable } from '../model/data.js';
import { ConfigError, failure, type ProblemHandler, reporter } from '../model/problem.js';
import { Catalog } from './catalog.js';
import { type RawLayerValue, layerValuesOf } from './layers/inspection.js';
import { lastingValue, type Layer, resolve, valueIn } from './layers/layer.js';
import {
  chooseLayer,
  type LayerInfo,
  nameOfProfile,
  type ProfileName,
  refuseOtherWord,
} from './layers/layer-choice.js';
import { requireLowerMembers } from './layers/merging.js';
import { Scheduler } from './dispatch/scheduler.js';
import { type MemberEdit, RESET, RuntimeLayer } from './layers/runtime-layer.js';
import type { EnclosingSection, VariableState } from './variable-state.js';

/** What each variable was before a batch first changed it. */
type Journal = Map<VariableState, { readonly value: unknown; readonly runtime: RuntimeLayer | undefined }>;

/** `areEdits`: they were set or reset here, rather than changed by a layer. */
type Follower = (variables: readonly VariableState[], cause: { readonly areEdits: boolean }) => void;

export interface EditOptions {
  readonly persist?: boolean;
  readonly to?: ProfileName;
  /** The value is the current one with one member changed. */
  readonly byField?: boolean;
  /** Which member that is, where it is known. */
  readonly of?: Omit<MemberEdit, 'value'>;
}

/** One variable in one profile that can be written. */
export interface ChosenLayer {
  /** The variable as far as this layer, and as far as the one below it. */
  readonly value: unknown;
  readonly below: unknown;
  /** Notes a set of the checked value `kept`, or with `RESET` a reset, and works the variable's value out. */
  edit(runtime: RuntimeLayer, values: Record<'given' | 'kept', unknown>, options: EditOptions): void;
}

/** The inside of a Configuration: its variables, its layers, and the sets and batches that change them. */
export class ConfigurationState {
  readonly scheduler: Scheduler;
  readonly catalog: Catalog;
  /** From low to high. */
  layers: readonly Layer[] = [];
  /** The variables whose last set or reset is still to be saved, in the order of their first. */
  readonly unsaved = new Set<VariableState>();
  /** Counts sets, resets and outside edits, to tell which is the latest. */
  clock = 0;
  /** Called for each commit of sets and resets, before its handlers run. */
  onEdit: (() => void) | undefined;
  /** Called before a variable that may have parts is set, or any is reset, with the new value or `RESET`. */
  beforeEdit:
    ((variable: VariableState, runtime: RuntimeLayer, value: unknown, options?: EditOptions) => void) | undefined;
  /** Finds the layer that `to` or `from` names, or throws. Whoever supplies the layers supplies this too. */
  choose: (variable: VariableState, profile: ProfileName) => ChosenLayer = ({ name }, profile) =>
    chooseLayer<never>([], name, { profile: nameOfProfile(profile), isMeant: () => false });
  /** Called when variables have come or gone, before any handler runs. It gives the new ones their values. */
  onExtend: ((added: readonly VariableState[], removed: readonly VariableState[]) => void) | undefined;
  /** Whether sets and resets of a variable are allowed here, locks aside. */
  mayEdit: (variable: VariableState) => boolean = () => true;
  /** They hear what `onProblem` hears. */
  readonly problemListeners = new Set<ProblemHandler>();
  /** The journal of the innermost batch under way. */
  #journal: Journal | undefined;
  /** Those of the batches around it, the outermost first. */
  readonly #outerJournals: Journal[] = [];
  readonly #afterBatch: (() => void)[] = [];
  #followers: Set<Follower> | undefined;

  constructor(schema: unknown, onProblem?: ProblemHandler) {
    const report = reporter(onProblem);
    const reportToAll: ProblemHandler = (found) => {
      report(found);
      for (const listener of this.problemListeners) listener(found);
    };
    this.scheduler = new Scheduler(reportToAll, () => this.#secrets());
    this.catalog = new Catalog(schema, this.scheduler);
  }

  /** The profiles, from low to high. A mirror knows those that its host has told it. */
  get profiles(): readonly LayerInfo[] | undefined {
    return this.layers;
  }

  get inBatch(): boolean {
    return this.#journal !== undefined;
  }

  /** The usual set takes a way of its own, short enough for the engine to inline. */
  set(variable: VariableState, value: unknown, options?: EditOptions): void {
    const { runtime } = variable;
    if (!runtime || options !== undefined || variable.hasParts || variable.guarded || this.#journal) {
      this.#setAnyhow(variable, value, options);
      return;
    }
    const kept = variable.accept(value);
    this.#markUnsaved(variable, runtime, kept);
    runtime.isLiteral = typeof value !== 'string';
    variable.assign(kept);
    this.#commitOne(variable);
  }

  #commitOne(variable: VariableState): void {
    this.onEdit?.();
    if (this.#followers) this.#tellOfEdit(variable);
    this.scheduler.flush();
  }

  #tellOfEdit(variable: VariableState): void {
    this.tellFollowers([variable], { areEdits: true });
  }

  #setAnyhow(variable: VariableState, value: unknown, options?: EditOptions): void {
    refuseOtherWord(options, 'set');
    if (options?.to !== undefined) {
      this.#setInLayer(variable, value, options.to, options);
      return;
    }
    if (variable.guarded && !this.#journal) {
      this.#setInBatch(variable, value, options);
      return;
    }
    const kept = variable.accept(value);
    const runtime = this.#edit(variable);
    if (variable.hasParts) this.#beforeSetOfParts(variable, runtime, { given: value, kept }, options);
    if (options?.persist !== false) {
      this.#markUnsaved(variable, runtime, kept);
      runtime.isLiteral = typeof value !== 'string';
    } else {
      runtime.transient = kept;
      runtime.transientAt = ++this.clock;
    }
    variable.assign(kept);
    if (!this.#journal) this.#commitOne(variable);
  }

  reset(variable: VariableState, options?: { readonly from?: ProfileName }): void {
    refuseOtherWord(options, 'reset');
    const from = options?.from;
    variable.requireDeclared();
    this.batch(() => {
      const runtime = this.#edit(variable);
      if (from !== undefined) {
        this.choose(variable, from).edit(runtime, { given: RESET, kept: RESET }, {});
        this.putRuntime(variable, runtime);
        return;
      }
      this.beforeEdit?.(variable, runtime, RESET);
      this.#markUnsaved(variable, runtime, RESET);
      resolve(variable, this.layers);
    });
  }

  batch<T>(run: () => T): T {
    return this.scheduler.hold(() => {
      try {
        return this.#runBatch(run);
      } finally {
        if (!this.#journal) this.#endBatches();
      }
    });
  }

  /** Calls `run` as soon as the batch under way has been committed or rolled back. */
  afterBatch(run: () => void): void {
    this.#afterBatch.push(run);
  }

  /** Rolls back the batches under way, for a program that exits inside one. */
  abandonBatches(): void {
    for (let journal = this.#journal; journal; journal = this.#outerJournals.pop()) this.#rollBack(journal);
    this.#journal = undefined;
    this.#endBatches();
  }

  /** Replaces a variable's runtime layer, or takes note that it has changed. The caller resolves the variable. */
  putRuntime(variable: VariableState, runtime: RuntimeLayer | undefined): void {
    variable.runtime = runtime;
    if (runtime?.unsaved === undefined && !runtime?.layerEdits.length) this.unsaved.delete(variable);
    else this.unsaved.add(variable);
  }

  /** What the layers that a reset leaves would give. */
  valueAfterReset(variable: VariableState): unknown {
    return valueIn(
      variable,
      this.layers.filter((layer) => !layer.saves(variable.name)),
    );
  }

  /** A variable's value, leaving out a set that is for this run only. */
  lastingValue(variable: VariableState): unknown {
    const { runtime, value } = variable;
    const showsTransient = runtime?.transient !== undefined && runtime.value === runtime.transient;
    return showsTransient ? lastingValue(variable, this.layers) : value;
  }

  /** What each layer says of a variable. A mirror has no layers of its own, and answers with its host's. */
  layerValuesOf(variable: VariableState): readonly RawLayerValue[] {
    return layerValuesOf(variable, this.layers);
  }

  /**
   * Tells `follower`, before each commit's handlers run, of the variables whose value or source it may have changed.
   * Returns the function that stops it.
   */
  follow(follower: Follower): () => void {
    const followers = (this.#followers ??= new Set());
    followers.add(follower);
    return () => void followers.delete(follower);
  }

  tellFollowers(variables: Iterable<VariableState>, cause: Parameters<Follower>[1]): void {
    if (!this.#followers) return;
    const all = [...variables];
    for (const follower of this.#followers) follower(all, cause);
  }

  #runBatch<T>(run: () => T): T {
    const outer = this.#journal;
    const journal: Journal = new Map();
    let result: T;
    if (outer) this.#outerJournals.push(outer);
    this.#journal = journal;
    this.scheduler.tentative = true;
    try {
      result = run();
      if (isThenable(result)) throw failure('invalid-use', 'a batch must be synchronous: it cannot span an await');
      if (!outer) this.#checkGroups(journal);
    } catch (thrown) {
      this.#rollBack(journal);
      throw thrown;
    } finally {
      this.#journal = this.#outerJournals.pop();
      this.scheduler.tentative = outer !== undefined;
    }
    if (outer) for (const [variable, before] of journal) outer.set(variable, outer.get(variable) ?? before);
    else this.#commit(journal);
    return result;
  }

  #endBatches(): void {
    for (const run of this.#afterBatch.splice(0)) run();
  }

  /** Apart from `set`, where a closure would cost every call an allocation. */
  #setInBatch(variable: VariableState, value: unknown, options?: EditOptions): void {
    this.batch(() => this.set(variable, value, options));
  }

  #setInLayer(variable: VariableState, value: unknown, profile: ProfileName, options: EditOptions): void {
    if (options.persist === false)
      throw failure('invalid-use', 'a set cannot have both `to` and `persist: false`', { name: variable.name });
    const layer = this.choose(variable, profile);
    const kept = variable.accept(value);
    this.batch(() => {
      const runtime = this.#edit(variable);
      layer.edit(runtime, { given: value, kept }, options);
      runtime.isLiteral = typeof value !== 'string';
      this.putRuntime(variable, runtime);
    });
  }

  #beforeSetOfParts(
    variable: VariableState,
    runtime: RuntimeLayer,
    { given, kept }: Record<'given' | 'kept', unknown>,
    options?: EditOptions,
  ): void {
    if (variable.rules.merge) requireLowerMembers(variable, this.layers, given);
    this.beforeEdit?.(variable, runtime, kept, options);
  }

  #edit(variable: VariableState): RuntimeLayer {
    if (this.#journal?.has(variable) === false)
      this.#journal.set(variable, { value: variable.value, runtime: variable.runtime?.copy() });
    return (variable.runtime ??= new RuntimeLayer());
  }

  #markUnsaved(variable: VariableState, runtime: RuntimeLayer, value: unknown): void {
    if (runtime.unsaved === undefined) this.unsaved.add(variable);
    runtime.unsaved = value;
    runtime.unsavedAt = ++this.clock;
  }

  #checkGroups(journal: Journal): void {
    const touched = new Set<EnclosingSection>();
    for (const variable of journal.keys()) {
      for (let group: EnclosingSection | undefined = variable.section; group?.guarded; group = group.parent)
        touched.add(group);
    }
    const problems = [...touched].flatMap((group) => group.violation() ?? []);
    if (problems.length > 0) throw new ConfigError(problems);
  }

  #rollBack(journal: Journal): void {
    for (const [variable, { value, runtime }] of journal) {
      // In place, as a save under way may hold it through the variable of an ended extension.
      this.putRuntime(variable, runtime && Object.assign(variable.runtime ?? runtime, runtime));
      variable.assign(value);
    }
  }

  #commit(journal: Journal): void {
    if (journal.size === 0) return;
    this.onEdit?.();
    if (this.#followers) this.tellFollowers(journal.keys(), { areEdits: true });
    for (const [variable, { value }] of journal)
      if (variable.isMissing && value !== undefined) this.scheduler.report(variable.missing());
  }

  #secrets(): unknown[] {
    return this.catalog.secrets.flatMap((variable) => {
      const inLayers = this.layers.map(({ values }) => values.get(variable)?.value);
      const edited = variable.runtime?.layerEdits.map(({ value }) => value) ?? [];
      return [variable.value, variable.before, ...inLayers, ...edited]
        .filter((value) => value !== undefined)
        .map(variable.rules.encode);
    });
  }
}
