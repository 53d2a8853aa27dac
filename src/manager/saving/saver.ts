import { RESET } from '../../core/layers/runtime-layer.js';
import type { ConfigurationState } from '../../core/configuration-state.js';
import type { VariableState } from '../../core/variable-state.js';
import { ConfigError, problem, type Problem, warning } from '../../model/problem.js';
import { isOneVariable } from '../../profile/naming.js';
import type { SaveOptions } from '../../profile/profile.js';
import { ownName } from '../loading/places.js';
import { ProfileSave } from './profile-save.js';
import { type Operation, Queue } from './queue.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';
import type { ProfileStack } from '../profile-stack.js';

/** Told when a save has ended: the profiles that it wrote, and those in which it found outside edits. */
export type SaveListener = (written: readonly string[], edited: readonly string[]) => void;

/** Why the profile that covers a variable cannot store it, if it cannot. */
function obstacleIn({ profile, context }: LoadedProfile, name: string): string | undefined {
  if (ownName(name, profile) !== '') return undefined;
  const lead = "it is its profile's mount, which must be a group";
  if (!isOneVariable(context)) return `${lead}, or a record or json variable`;
  return profile.savesMount ? undefined : `${lead}, as only a file can be one variable`;
}

/** The profiles that a variable's unsaved sets go to. `undefined` stands for a set that has none. */
function destinationsOf({ name, runtime }: VariableState, stack: ProfileStack): Set<LoadedProfile | undefined> {
  const edits = runtime?.layerEdits ?? [];
  const named = stack.loadedProfiles.filter(({ layer }) => edits.some((edit) => edit.layer === layer.id));
  return new Set(runtime?.unsaved === undefined ? named : [...named, stack.targetOf(name)]);
}

/** One call of `save` or `saveSync`: the unsaved sets of that moment, on their way to their profiles. */
class Save implements Operation {
  readonly #problems: Problem[] = [];
  /** The parts that have not ended yet. */
  readonly #parts = new Map<LoadedProfile, ProfileSave>();

  constructor(
    private readonly state: ConfigurationState,
    private readonly stack: ProfileStack,
    private readonly ended: SaveListener,
    options: SaveOptions,
  ) {
    const partFor = (loaded: LoadedProfile): ProfileSave => {
      const part = this.#parts.get(loaded) ?? new ProfileSave(loaded, state, stack, options);
      this.#parts.set(loaded, part);
      return part;
    };
    for (const variable of state.unsaved) {
      const { name, runtime } = variable;
      const heir = variable.isRemoved ? state.catalog.variables.get(name) : undefined;
      // A plugin that was loaded again has set it since.
      if (heir && state.unsaved.has(heir)) state.putRuntime(variable, undefined);
      for (const loaded of destinationsOf(variable, stack)) {
        const reason = loaded ? obstacleIn(loaded, name) : 'no profile that can be written covers it';
        if (loaded && reason === undefined) {
          partFor(loaded).add(variable);
        } else if (runtime?.unsaved === RESET && !loaded) {
          runtime.markSaved(RESET, runtime.unsavedAt);
          state.putRuntime(variable, runtime);
        } else {
          this.#problems.push(problem('save-failed', `${name} cannot be saved: ${reason}`, { name }));
        }
      }
    }
    // A broken file is replaced even where there is nothing to put in it.
    for (const loaded of options.replaceBroken ? stack.loadedProfiles : []) {
      if (loaded.context.isTarget && 'restore' in loaded.profile) partFor(loaded);
    }
    for (const loaded of stack.loadedProfiles) if (!this.#parts.has(loaded) && loaded.needsSealing) partFor(loaded);
  }

  async run(): Promise<void> {
    const parts = [...this.#parts.values()];
    await Promise.all(parts.map((part) => part.write()));
    this.#end();
    const stale = parts.filter(
      ({ loaded, wasOvertaken }) => wasOvertaken && this.stack.loadedProfiles.includes(loaded),
    );
    const found = stale.map(({ loaded }) => loaded.read());
    if (found.length > 0) this.stack.absorb(found, { written: new Set() });
    this.#throwIfFailed();
  }

  runSync(): void {
    for (const part of this.#parts.values()) part.writeSync();
    this.#end();
    this.#throwIfFailed();
  }

  finishNow(): void {
    const ready = [...this.#parts.values()].filter(({ loaded }) => 'writeSync' in loaded.profile);
    for (const part of ready) part.writeSync();
    if (ready.length > 0) this.#end();
  }

  reportAtExit(): void {
    const undone = [...this.#parts.keys()].map(({ profile }) =>
      warning('unsaved-changes', 'the program ended before a save was confirmed; await save() or close() first', {
        profile: profile.name,
      }),
    );
    for (const found of [...this.#problems, ...undone]) this.state.scheduler.report(found);
  }

  /** Ends the parts that are done, as one commit. */
  #end(): void {
    const done = [...this.#parts.values()].filter(({ hasOutcome }) => hasOutcome);
    for (const { loaded } of done) this.#parts.delete(loaded);
    const results = done.map((part) => ({ name: part.loaded.profile.name, ...part.end() }));
    const found = results.flatMap(({ differences }) => differences ?? []);
    this.#problems.push(...results.flatMap(({ problems }) => problems));
    const variables = new Set(results.flatMap(({ stored }) => stored));
    if (found.length > 0) this.stack.absorb(found, { written: variables });
    const writtenProfiles = results.filter(({ stored }) => stored.length > 0);
    const edited = results.filter(({ differences }) => differences?.before.size);
    this.ended(
      writtenProfiles.map(({ name }) => name),
      edited.map(({ name }) => name),
    );
  }

  #throwIfFailed(): void {
    if (this.#problems.length > 0) throw new ConfigError(this.#problems);
  }
}

/** Takes unsaved changes to their profiles, one operation after the other. */
export class Saver {
  readonly queue = new Queue(() => this.state.abandonBatches());

  constructor(
    private readonly state: ConfigurationState,
    private readonly stack: ProfileStack,
    private readonly ended: SaveListener,
  ) {}

  /** Queues an operation. Inside a batch it is made when that ends, as what a batch has set may yet be rolled back. */
  enqueue(make: () => Operation): Promise<void> {
    if (!this.state.inBatch) return this.queue.add(make());
    return new Promise((resolve) => this.state.afterBatch(() => resolve(this.queue.add(make()))));
  }

  save(options: SaveOptions): Promise<void> {
    return this.enqueue(() => new Save(this.state, this.stack, this.ended, options));
  }

  saveSync(options: SaveOptions): void {
    this.queue.finishNow();
    new Save(this.state, this.stack, this.ended, options).runSync();
  }
}
