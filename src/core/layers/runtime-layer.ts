/** In place of an unsaved value: the variable was reset, and is still to be taken out of its file. */
export const RESET: unique symbol = Symbol('reset');

/** An unsaved set or reset as it stood when a save or a restore was called, which later sets leave alone. */
export interface QueuedSet {
  readonly operation: object;
  readonly value: unknown;
  readonly time: number;
  readonly memberEdits: readonly MemberEdit[];
}

/** A set or reset of one member. */
export interface MemberEdit {
  readonly member: {
    readonly keys: readonly unknown[];
    within(whole: unknown): unknown;
    wholeWith(member: unknown, whole: unknown): unknown;
  };
  readonly isReset: boolean;
  /** The member's value right after it. */
  readonly value: unknown;
}

/** An unsaved set or reset that named its profile. It lies in that profile's layer, and not above the layers. */
export interface LayerEdit {
  /** The `id` of the layer. */
  readonly layer: unknown;
  /** The value that was set, or `RESET`, and the one that it was made from. */
  readonly to: unknown;
  readonly from: unknown;
  readonly byField: boolean;
  readonly memberEdits: readonly MemberEdit[];
  /** What the layer says after it. With `merge`, those are only some members. */
  readonly value: unknown;
  readonly time: number;
  /** The saves that were called for it and have not ended. Its copies share this. */
  readonly operations: Set<object>;
}

const NONE: readonly never[] = [];

/**
 * The runtime layer of one variable. No value is ever `undefined`, so that means "none".
 * Times come from the configuration's clock, and decide which change is the latest.
 */
export class RuntimeLayer {
  /** The last set, or `RESET`, that is not saved yet. */
  unsaved: unknown;
  unsavedAt = 0;
  /** Whether the last set that is to be saved was given no string. With no schema, its text does not show that. */
  isLiteral = false;
  /** What the operations that have not ended yet are about, in their order. */
  queued: readonly QueuedSet[] = NONE;
  /** Of a list, record or object: the value that the unsaved and queued ones were made from. */
  base: unknown;
  /** Whether they were all made through `member`, so that even an object has changed only in some fields. */
  byField = false;
  /** Those of them that a comparison with `base` would miss or mistake, as another layer gives the member too. */
  memberEdits: readonly MemberEdit[] = NONE;
  /** In their order. Those of the profile that the variable is saved to are older than any set above. */
  layerEdits: readonly LayerEdit[] = NONE;
  /** The last set that was saved, or with `merge` the members that it changed. It still beats the profiles above its file. */
  saved: unknown;
  savedAt = 0;
  /** The last set that is for this run only. */
  transient: unknown;
  transientAt = 0;

  /** The last set, or `RESET`, that is still to reach its profile. */
  get latest(): unknown {
    return this.unsaved === undefined ? this.queued.at(-1)?.value : this.unsaved;
  }

  /** Whether anything is still to reach a profile. */
  get isPending(): boolean {
    return this.latest !== undefined || this.layerEdits.length > 0;
  }

  /** What the runtime layer says. */
  get value(): unknown {
    const { latest } = this;
    if (latest === undefined || this.transientAt > this.unsavedAt) {
      return this.transient === undefined ? this.saved : this.transient;
    }
    return latest === RESET ? undefined : latest;
  }

  /** Records that the set or reset made at `time` is in the file. */
  markSaved(value: unknown, time: number): void {
    this.drop(time);
    this.saved = value === RESET ? undefined : value;
    this.savedAt = time;
  }

  /** Undoes the unsaved set. One that a save was already called for stands. */
  revert(): void {
    this.unsaved = undefined;
    this.unsavedAt = this.queued.at(-1)?.time ?? 0;
    this.memberEdits = this.queued.at(-1)?.memberEdits ?? NONE;
    this.layerEdits = this.layerEdits.filter(({ operations }) => operations.size > 0);
  }

  /** Forgets the sets made up to `time`, but for those of the kind to keep. */
  drop(time: number, { keep }: { keep?: 'unsaved' | 'transient' } = {}): void {
    if (keep !== 'unsaved') {
      if (this.unsavedAt <= time) this.unsaved = undefined;
      this.queued = this.queued.filter((set) => set.time > time);
    }
    if (keep !== 'transient' && this.transientAt <= time) {
      this.transient = undefined;
      this.transientAt = 0;
    }
    if (this.savedAt <= time) this.saved = undefined;
  }

  copy(): RuntimeLayer {
    return Object.assign(new RuntimeLayer(), this);
  }
}
