/** In place of an unsaved value: the variable was reset, and is still to be taken out of its file. */
export const RESET: unique symbol = Symbol('reset');

/**
 * The runtime layer of one variable. No value is ever `undefined`, so that means "none".
 * Times come from the store's clock, and decide which change is the latest.
 */
export class Sets {
  /** The last set, or `RESET`, that is not saved yet. */
  unsaved: unknown;
  unsavedAt = 0;
  /** The last set that was saved. It still beats the profiles above its file. */
  saved: unknown;
  /** The time of that set, or of whatever dropped it. A save that ends late must not bring back an older one. */
  savedAt = 0;
  /** The last set that is for this run only. */
  transient: unknown;
  transientAt = 0;

  /** What the runtime layer says. */
  get value(): unknown {
    if (this.unsaved === undefined || this.transientAt > this.unsavedAt) {
      return this.transient === undefined ? this.saved : this.transient;
    }
    return this.unsaved === RESET ? undefined : this.unsaved;
  }

  /** Records that the set or reset made at `time` is in the file. */
  markSaved(value: unknown, time: number): void {
    if (time <= this.savedAt) return;
    // A later set for this run only still beats the one that was saved.
    this.drop(time, this.transientAt > this.unsavedAt ? 'transient' : undefined);
    if (value !== RESET) this.saved = value;
  }

  /** Forgets the sets made up to `time`, but for those of the kind to keep. */
  drop(time: number, keep?: 'unsaved' | 'transient'): void {
    if (keep !== 'unsaved' && this.unsavedAt <= time) this.unsaved = undefined;
    if (keep !== 'transient' && this.transientAt <= time) {
      this.transient = undefined;
      this.transientAt = 0;
    }
    if (this.savedAt > time) return;
    this.saved = undefined;
    // An unsaved set that is kept must still count when its save ends.
    if (this.unsaved === undefined) this.savedAt = time;
  }

  copy(): Sets {
    return Object.assign(new Sets(), this);
  }
}
