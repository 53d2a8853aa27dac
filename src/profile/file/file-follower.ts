import { Watcher } from '../../disk/watch.js';
import { messageOf, warning } from '../../model/problem.js';
import type { FileState } from './file-state.js';
import type { ProfileContext } from '../profile.js';
import type { FileSnapshot } from './snapshot.js';

export const SETTLE_MS = 10;
/** How often a file that cannot be read is tried again. Nothing tells when another program lets go of it. */
const RETRY_MS = 500;

/** Turns a watcher's signals into one believable snapshot for each edit. */
export class FileFollower {
  readonly #state: FileState;
  readonly #found: (seen: FileSnapshot) => void;
  readonly #watcher: Watcher;
  #timer: NodeJS.Timeout | undefined;
  /** Whether the timer is the short one that follows a signal. */
  #settling = false;
  #doubted: FileSnapshot | undefined;
  /** The last snapshot that a later look found unchanged. */
  #confirmed: FileSnapshot | undefined;

  constructor(state: FileState, { watch, report }: ProfileContext, found: (seen: FileSnapshot) => void) {
    const { settle = SETTLE_MS, poll } = watch;
    this.#state = state;
    this.#found = found;
    this.#watcher = new Watcher(state.path, {
      poll,
      changed: () => {
        // Not put off by further signals, so that a file which never rests is still read.
        if (this.#settling) return;
        this.#settling = true;
        this.#checkIn(settle);
      },
      // A file that came and went between two polls looks unchanged, although it was read in between.
      isAhead: () => state.last !== this.#confirmed && !this.#doubted,
      fellBack(cause) {
        report(
          warning('watch-failed', `the system cannot watch the file, so it is polled: ${messageOf(cause)}`, { cause }),
        );
      },
    });
  }

  close(): Promise<void> {
    clearTimeout(this.#timer);
    return this.#watcher.close();
  }

  #checkIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), delay).unref();
  }

  #check(): void {
    const state = this.#state;
    const seen = state.look(this.#doubted);
    const hasStood = seen === this.#doubted && !this.#settling;
    this.#settling = false;
    if (!hasStood && state.doubts(seen, this.#doubted)) {
      this.#doubted = seen;
      this.#checkIn(state.patience);
      return;
    }
    this.#doubted = undefined;
    if (seen.state === 'unreadable') this.#checkIn(RETRY_MS);
    if (seen === state.last) this.#confirmed = seen;
    else this.#found(seen);
  }
}
