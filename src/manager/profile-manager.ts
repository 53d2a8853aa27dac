/// <reference lib="esnext.disposable" preserve="true" />
// The work is done by a ProfileManagerState, in profile-manager-state.ts, which is made when the profiles are first read.
import type { Configuration } from '../core/configuration.js';
import { Events } from '../core/dispatch/events.js';
import { failure, type Problem } from '../model/problem.js';
import { absolutePath, type FilePath } from '../profile/file/options.js';
import type { SaveOptions } from '../profile/profile.js';
import type { Schema } from '../schema/group.js';
import { ProfileManagerState, type ManagerEvents } from './profile-manager-state.js';
import { checkOptions, type ManagerOptions, type Profiles, toProfiles } from './options.js';

/** What a manager's events tell. */
export interface ManagerEvent {
  /** The names of the profiles that were read, or written. */
  readonly profiles: readonly string[];
}

/**
 * Reads an ordered list of profiles into one Configuration, follows them, and saves changes back.
 * @example
 * const manager = new ProfileManager({ schema, profiles: ['system.xml', 'user.xml'], watch: true });
 * manager.configuration.set('App.port', 8080);
 * await manager.save();
 */
export class ProfileManager<S extends Schema | undefined = undefined> {
  readonly #options: ManagerOptions<S>;
  readonly #events: ManagerEvents = new Events(['reload', 'save'], () => this.#load().configurationState.scheduler);
  #state: ProfileManagerState<S> | undefined;
  #closing: Promise<void> | undefined;

  /** Reads the profiles before it returns, unless `profiles` is a function. */
  constructor(options: ManagerOptions<S>) {
    checkOptions(options);
    this.#options = { ...options };
    if (typeof options.profiles !== 'function') this.#load();
  }

  /** @internal Saves now what autosave would save soon. */
  static flush<S extends Schema | undefined>(manager: ProfileManager<S>): void {
    manager.#state?.autosave.flush();
  }

  /** @internal Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'ProfileManager';
  }

  /** The variables. It is the same object for the manager's whole life. */
  get configuration(): Configuration<S> {
    return this.#load().configuration;
  }

  /** The problems that stand in the profiles now. */
  get problems(): readonly Problem[] {
    return this.#state?.stack.problems ?? [];
  }

  /** Whether some set or reset is not saved yet. */
  get dirty(): boolean {
    return (this.#state?.configurationState.unsaved.size ?? 0) > 0;
  }

  /** Reads every profile again, and dispatches the difference as one commit. */
  reload(): void {
    const state = this.#outsideBatch('reload');
    state.reload(state.stack.loadedProfiles);
  }

  /** Writes what was set or reset, and nothing else. Once it has resolved, the values survive a crash. */
  async save(options: SaveOptions = {}): Promise<void> {
    await this.#state?.saver.save(options);
  }

  /** The same as `save`, for places that cannot wait. It blocks the thread. */
  saveSync(options: SaveOptions = {}): void {
    if (this.#state) this.#outsideBatch('saveSync').saver.saveSync(options);
  }

  /** Undoes the sets and resets that are not saved. */
  revert(): void {
    if (this.#state) this.#outsideBatch('revert').revert();
  }

  /** Switches to other profiles, such as another user's, and dispatches the difference. Throws while `dirty`. */
  use(profiles: Profiles): void {
    if (this.dirty)
      throw failure('unsaved-changes', 'there are unsaved changes; save or revert them before using other profiles');
    if (this.#state) this.#outsideBatch('use').use(toProfiles(profiles));
    else this.#load(profiles);
  }

  /** Copies the writable profile, as it is saved, to a file. A pending autosave lands first. */
  async backup(path: FilePath): Promise<void> {
    const state = this.#load();
    state.autosave.flush();
    await state.backup(absolutePath(path));
  }

  /** Checks a backup, puts it in the writable profile's place, drops earlier sets, and dispatches the difference. */
  async restore(path: FilePath): Promise<void> {
    await this.#load().restore(absolutePath(path));
  }

  /** Stops watching, and waits for saves and a pending autosave. The values stay readable, and no event follows. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Calls `listener` after each reload, or after each save that wrote something. */
  on(event: 'reload' | 'save', listener: (event: ManagerEvent) => unknown): this {
    this.#events.on(event, listener);
    return this;
  }

  /** Removes a listener. */
  off(event: 'reload' | 'save', listener: (event: ManagerEvent) => unknown): this {
    this.#events.off(event, listener);
    return this;
  }

  async #close(): Promise<void> {
    await this.#state?.close();
    this.#events.clear();
  }

  #load(profiles = this.#options.profiles): ProfileManagerState<S> {
    if (this.#state) return this.#state;
    const options = this.#closing ? { ...this.#options, watch: false, autosave: false } : this.#options;
    const state = new ProfileManagerState(
      options,
      toProfiles(typeof profiles === 'function' ? profiles() : profiles),
      this.#events,
    );
    this.#state = state;
    state.start();
    return state;
  }

  #outsideBatch(method: string): ProfileManagerState<S> {
    const state = this.#load();
    if (state.configurationState.inBatch)
      throw failure('invalid-use', `${method} cannot run inside a batch, which may yet be rolled back`);
    return state;
  }
}
