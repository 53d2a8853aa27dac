import type { VariableState } from '../../core/variable-state.js';
import type { ConfigurationState } from '../../core/configuration-state.js';
import { failure, messageOf, problemsOf, warning } from '../../model/problem.js';
import { readBoolean } from '../../model/spelling.js';
import { atExit, atExitWhileAlive, isExiting } from './exit.js';
import type { Saver } from './saver.js';
import type { ProfileStack } from '../profile-stack.js';

const DELAY_MS = 100;
/** Changes that never pause are still saved, after this many delays. */
const MOST_DELAYS = 10;
const LONGEST_RETRY_MS = 30_000;
/** A program that sets something after every save must still be able to close. */
const MOST_SAVES_AT_CLOSE = 10;

/** Looks after unsaved changes: saves them soon if it is on, and warns before they are lost if it is off. */
export class Autosave {
  readonly #state: ConfigurationState;
  readonly #stack: ProfileStack;
  readonly #saver: Saver;
  /** Whether it is on, or the variable that says so. */
  readonly #switch: boolean | VariableState;
  readonly #delay: number;
  #timer: NodeJS.Timeout | undefined;
  /** Until when further changes may put the timer off. */
  #deadline = 0;
  #retryIn = 0;
  #lastFailure = '';
  #leaveExit: (() => void) | undefined;
  #phase: 'open' | 'closing' | 'closed' = 'open';
  /** Counts commits of sets and resets. */
  #edits = 0;

  constructor(
    option: boolean | number | string | undefined,
    state: ConfigurationState,
    stack: ProfileStack,
    saver: Saver,
  ) {
    this.#state = state;
    this.#stack = stack;
    this.#saver = saver;
    this.#delay = typeof option === 'number' ? option : DELAY_MS;
    this.#switch =
      typeof option === 'string' ? state.catalog.require(option) : option !== undefined && option !== false;
    if (typeof this.#switch === 'boolean') return;
    const { name, rules } = this.#switch;
    if (!state.catalog.isSchemaless && rules.type !== 'boolean')
      throw failure('invalid-use', `autosave needs a boolean variable, and ${name} is none`, { name });
    this.#switch.link(() => this.changed());
  }

  /** To be called after each set or reset. */
  changed(): void {
    if (this.#state.unsaved.size === 0) return;
    this.#edits++;
    if (this.#switch !== false || !this.#leaveExit) this.#lookAfter();
  }

  #lookAfter(): void {
    // Asking is slow, and needless while our hook is still to run.
    if (!this.#leaveExit && isExiting()) this.#changedAtExit();
    else if (this.#switch === false || this.#phase === 'closed') this.#leaveExit ??= atExitWhileAlive(this);
    else if (this.#phase === 'closing') this.#leaveExit ??= atExit(() => this.atExit());
    else this.#schedule();
  }

  /** To be called whenever the unsaved changes may have become fewer. */
  review(): void {
    if (this.#state.unsaved.size === 0) this.#rest();
  }

  /** Saves what is pending, or warns of it. */
  async close(): Promise<void> {
    this.#phase = 'closing';
    // Behind any save under way, and again for what is set meanwhile. The hook stays, in case the program does not wait.
    for (let round = 0, edits = -1; edits !== this.#edits && round < MOST_SAVES_AT_CLOSE; round++) {
      edits = this.#edits;
      await (this.#isOn ? this.#save() : this.#saver.queue.idle());
    }
    if (!this.#isOn || this.#lastFailure === '') this.#warn('the manager was closed');
    this.#phase = 'closed';
    this.#rest();
  }

  /** Saves what is pending now, if it is on. */
  flush(): void {
    try {
      if (this.#isOn && this.#state.unsaved.size > 0 && !this.#state.inBatch) this.#saver.saveSync({});
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  atExit(): void {
    this.#saver.queue.atExit();
    if (this.#isOn) this.flush();
    else this.#warn('the program ended');
    this.#rest();
  }

  get #isOn(): boolean {
    if (this.#phase === 'closed') return false;
    const value = typeof this.#switch === 'boolean' ? this.#switch : this.#switch.value;
    return typeof value === 'string' ? readBoolean(value) === true : value === true;
  }

  #changedAtExit(): void {
    this.flush();
    // Not at once, as the listener may go on to call `saveSync`. After `process.exit()` this comes too late.
    if (!this.#isOn) queueMicrotask(() => this.#warn('the program ended'));
  }

  #rest(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#leaveExit?.();
    this.#leaveExit = undefined;
    this.#retryIn = 0;
  }

  #schedule(): void {
    this.#leaveExit ??= atExit(() => this.atExit());
    if (!this.#isOn) return;
    if (this.#timer && this.#retryIn === 0) {
      if (performance.now() < this.#deadline) this.#timer.refresh();
      if (!this.#timer.hasRef() && this.#mustStayAlive) this.#timer.ref();
      return;
    }
    this.#retryIn = 0;
    this.#deadline = performance.now() + this.#delay * MOST_DELAYS;
    this.#saveIn(this.#delay, { keepsAlive: this.#mustStayAlive });
  }

  /** A profile that cannot save at exit must keep the process alive until it has. */
  get #mustStayAlive(): boolean {
    const isNamed = (id: object): boolean =>
      [...this.#state.unsaved].some(({ runtime }) => runtime?.layerEdits.some(({ layer }) => layer === id));
    return this.#stack.loadedProfiles.some(
      ({ profile, context, layer }) =>
        layer.writes !== undefined && !('writeSync' in profile) && (context.isTarget || isNamed(layer.id)),
    );
  }

  #saveIn(delay: number, { keepsAlive }: { keepsAlive: boolean }): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      if (this.#isOn) void this.#save();
    }, delay);
    if (!keepsAlive) this.#timer.unref();
  }

  async #save(): Promise<void> {
    try {
      await this.#saver.save({});
      this.#lastFailure = '';
    } catch (thrown) {
      this.#fail(thrown);
      if (this.#phase !== 'open' || this.#timer) return;
      this.#retryIn = Math.min(Math.max(this.#retryIn * 2, 1000), LONGEST_RETRY_MS);
      this.#saveIn(this.#retryIn, { keepsAlive: false });
    }
  }

  /** A failure that repeats is reported once. A lock's name differs each time, and is left out of the comparison. */
  #fail(thrown: unknown): void {
    const failed = messageOf(thrown).replace(/\S*\.varistore-lock/g, '');
    if (failed === this.#lastFailure) return;
    this.#lastFailure = failed;
    for (const found of problemsOf(thrown, 'save-failed', 'the autosave failed')) this.#state.scheduler.report(found);
  }

  /** Only where a save was surely meant: there is a file for it, and no variable has turned saving off. */
  #warn(when: string): void {
    const names = [...this.#state.unsaved].map(({ name }) => name).filter((name) => this.#stack.targetOf(name));
    if (names.length === 0 || (typeof this.#switch === 'object' && !this.#isOn)) return;
    const some = `${names.slice(0, 3).join(', ')}${names.length > 3 ? ` and ${names.length - 3} more` : ''}`;
    const text = `${when} with unsaved changes to ${some}; await save(), turn autosave on, or set with { persist: false }`;
    this.#state.scheduler.report(warning('unsaved-changes', text));
  }
}
