import { Configuration } from '../core/configuration.js';
import type { Events } from '../core/dispatch/events.js';
import type { ConfigurationState } from '../core/configuration-state.js';
import { ConfigError, isError } from '../model/problem.js';
import type { Profile } from '../profile/profile.js';
import type { Schema } from '../schema/group.js';
import { Autosave } from './saving/autosave.js';
import { Backup, Restore } from './saving/backups.js';
import type { ManagerOptions } from './options.js';
import { chosenLayer } from './layer-edits.js';
import { noteBase } from './reconcile.js';
import { Saver } from './saving/saver.js';
import type { LoadedProfile } from './loading/loaded-profile.js';
import { ProfileStack } from './profile-stack.js';

export type ManagerEvents = Events<Record<'reload' | 'save', { readonly profiles: readonly string[] }>>;

/** A manager's parts, joined up. It exists from the moment that the profiles are first read. */
export class ProfileManagerState<S extends Schema | undefined> {
  readonly configuration: Configuration<S>;
  readonly configurationState: ConfigurationState;
  readonly stack: ProfileStack;
  readonly saver: Saver;
  readonly autosave: Autosave;
  readonly #events: ManagerEvents;
  readonly #schema: unknown;
  #watches: boolean;
  /** Watchers that `use` has stopped, which `close` must wait for too. */
  #stopping: Promise<unknown> = Promise.resolve();

  constructor(options: ManagerOptions<S>, profiles: readonly Profile[], events: ManagerEvents) {
    const { schema, onProblem, watch = false, migrations = [] } = options;
    this.configuration = new Configuration(schema, { onProblem });
    const configurationState = (this.configurationState = Configuration.stateOf(this.configuration));
    const stack = (this.stack = new ProfileStack(configurationState, {
      migrations,
      watch: typeof watch === 'object' ? watch : {},
    }));
    this.#events = events;
    this.#schema = schema;
    this.#watches = watch !== false;
    this.saver = new Saver(configurationState, stack, (written, edited) => {
      this.#settle(edited);
      if (written.length > 0) events.emit('save', { profiles: written });
    });
    stack.replace(stack.open(profiles));
    const autosave = (this.autosave = new Autosave(options.autosave, configurationState, stack, this.saver));
    if (options.strict && stack.problems.some(isError)) throw new ConfigError(stack.problems);
    configurationState.beforeEdit = (variable, _runtime, value, how) => {
      noteBase(configurationState.layers, variable, value, how);
    };
    configurationState.choose = (variable, profile) => chosenLayer(configurationState, variable, profile);
    configurationState.onExtend = (added, removed) => {
      stack.rebind([...added, ...removed]);
      stack.announce();
    };
    configurationState.onEdit = () => {
      autosave.changed();
    };
  }

  start(): void {
    this.#watch();
    this.stack.announce();
  }

  reload(loadedProfiles: readonly LoadedProfile[]): void {
    this.stack.absorb(loadedProfiles.map((loaded) => loaded.read()));
    this.#settle(loadedProfiles.map(({ profile }) => profile.name));
  }

  revert(): void {
    for (const variable of this.configurationState.unsaved) {
      variable.runtime?.revert();
      this.configurationState.putRuntime(variable, variable.runtime);
    }
    this.stack.absorb([]);
    this.#settle([]);
  }

  use(profiles: readonly Profile[]): void {
    this.saver.queue.finishNow();
    const loadedProfiles = this.stack.open(profiles);
    this.#stopping = Promise.all([this.#stopping, this.stack.unwatch()]).then(() => undefined);
    this.configurationState.scheduler.hold(() => {
      this.stack.replace(loadedProfiles, { dropSetsUpTo: ++this.configurationState.clock });
      this.#watch();
    });
    this.#settle(profiles.map(({ name }) => name));
  }

  backup(path: string): Promise<void> {
    return this.saver.enqueue(() => new Backup(path, this.configurationState, this.stack));
  }

  restore(path: string): Promise<void> {
    const request = { path, schema: this.#schema, ended: (reloaded: readonly string[]) => this.#settle(reloaded) };
    return this.saver.enqueue(() => new Restore(request, this.configurationState, this.stack));
  }

  async close(): Promise<void> {
    this.#watches = false;
    await Promise.all([this.stack.unwatch(), this.#stopping, this.autosave.close()]);
  }

  #watch(): void {
    if (!this.#watches) return;
    this.stack.watch((loaded) => {
      // A profile of the user's own may signal from anywhere, but a batch must not be entered.
      if (!this.configurationState.inBatch) this.reload([loaded]);
      else queueMicrotask(() => this.reload([loaded]));
    });
  }

  /** What follows every change of the layers. */
  #settle(reloaded: readonly string[]): void {
    this.autosave.review();
    this.stack.announce();
    if (reloaded.length > 0) this.#events.emit('reload', { profiles: reloaded });
  }
}
