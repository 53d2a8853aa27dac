import { Configuration } from '../core/configuration.js';
import type { Events } from '../core/events.js';
import type { Store } from '../core/store.js';
import { ConfigError, isError } from '../model/problem.js';
import type { Profile } from '../profile/profile.js';
import type { Schema } from '../schema/group.js';
import { Autosave } from './autosave.js';
import { Backup, Restore } from './backups.js';
import type { ManagerOptions } from './options.js';
import { noteBase } from './rebase.js';
import { Saver } from './saver.js';
import type { Source } from './source.js';
import { Stack } from './stack.js';

export type ManagerEvents = Events<Record<'reload' | 'save', { readonly profiles: readonly string[] }>>;

/** A manager's parts, joined up. It exists from the moment that the profiles are first read. */
export class Loaded<S extends Schema | undefined> {
  readonly configuration: Configuration<S>;
  readonly store: Store;
  readonly stack: Stack;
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
    const store = (this.store = Configuration.storeOf(this.configuration));
    const stack = (this.stack = new Stack(store, { migrations, watch: typeof watch === 'object' ? watch : {} }));
    this.#events = events;
    this.#schema = schema;
    this.#watches = watch !== false;
    this.saver = new Saver(store, stack, (written, edited) => {
      this.#settle(edited);
      if (written.length > 0) events.emit('save', { profiles: written });
    });
    stack.replace(stack.open(profiles), 0);
    const autosave = (this.autosave = new Autosave(options.autosave, store, stack, this.saver));
    if (options.strict && stack.problems.some(isError)) throw new ConfigError(stack.problems);
    store.beforeEdit = (slot, sets, value) => {
      noteBase(store.layers, slot, sets, value);
    };
    store.onEdit = () => {
      autosave.changed();
    };
  }

  start(): void {
    this.#watch();
    this.stack.announce();
  }

  reload(sources: readonly Source[]): void {
    this.stack.absorb(sources.map((source) => source.read()));
    this.#settle(sources.map(({ profile }) => profile.name));
  }

  revert(): void {
    for (const { sets } of this.store.unsaved) sets?.revert();
    this.store.unsaved.clear();
    this.stack.absorb([]);
    this.#settle([]);
  }

  use(profiles: readonly Profile[]): void {
    this.saver.queue.finishNow();
    const sources = this.stack.open(profiles);
    this.#stopping = Promise.all([this.#stopping, this.stack.unwatch()]).then(() => undefined);
    this.store.scheduler.hold(() => {
      this.stack.replace(sources, ++this.store.clock);
      this.#watch();
    });
    this.#settle(profiles.map(({ name }) => name));
  }

  backup(path: string): Promise<void> {
    return this.saver.enqueue(() => new Backup(path, this.store, this.stack));
  }

  restore(path: string): Promise<void> {
    const request = { path, schema: this.#schema, ended: (reloaded: readonly string[]) => this.#settle(reloaded) };
    return this.saver.enqueue(() => new Restore(request, this.store, this.stack));
  }

  async close(): Promise<void> {
    this.#watches = false;
    await Promise.all([this.stack.unwatch(), this.#stopping, this.autosave.close()]);
  }

  #watch(): void {
    if (!this.#watches) return;
    this.stack.watch((source) => {
      // A profile of the user's own may signal from anywhere, but a batch must not be entered.
      if (!this.store.inBatch) this.reload([source]);
      else queueMicrotask(() => this.reload([source]));
    });
  }

  /** What follows every change of the layers. */
  #settle(reloaded: readonly string[]): void {
    this.autosave.review();
    this.stack.announce();
    if (reloaded.length > 0) this.#events.emit('reload', { profiles: reloaded });
  }
}
