// Backing up and restoring the main profile, as operations in a manager's queue.
import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import { finishAll } from '../disk/steps.js';
import { ConfigError, failure, warning } from '../model/problem.js';
import type { Content } from '../model/tree.js';
import { saveProblems } from './profile-save.js';
import type { Operation } from './queue.js';
import { queueSet, unqueueSet } from './queued-sets.js';
import type { Source } from './source.js';
import type { Stack } from './stack.js';
import { requireGood } from './trial.js';

type Kind = 'backup' | 'restore';

/** Runs `work`, and words what it throws. */
async function onProfile(kind: Kind, source: Source | undefined, work: (source: Source) => unknown): Promise<void> {
  if (!source || !(kind in source.profile)) {
    const details = { profile: source?.profile.name };
    throw failure('save-failed', `there is no writable profile that can do a ${kind}`, details);
  }
  try {
    await work(source);
  } catch (thrown) {
    throw new ConfigError(saveProblems(thrown, source.profile.name, `the ${kind} failed`));
  }
}

function reportUndone(kind: Kind, { scheduler }: Store): void {
  scheduler.report(warning('unsaved-changes', `the program ended before a ${kind} was confirmed; await it first`));
}

/** The promise is awaited only when its turn comes, and must not count as unhandled meanwhile. */
function handledLater(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}

export class Backup implements Operation {
  readonly #source: Source | undefined;
  #work: Promise<void> | undefined;

  constructor(
    private readonly path: string,
    private readonly store: Store,
    stack: Stack,
  ) {
    this.#source = stack.main;
  }

  run(): Promise<void> {
    const copy = ({ profile, context }: Source): unknown => profile.backup?.(this.path, context);
    return (this.#work ??= handledLater(onProfile('backup', this.#source, copy)));
  }

  finishNow(): void {
    if (!this.#source?.profile.writeSync) return;
    void this.run();
    finishAll();
  }

  reportAtExit(): void {
    if (!this.#source?.profile.writeSync) reportUndone('backup', this.store);
  }
}

export interface RestoreRequest {
  readonly path: string;
  readonly schema: unknown;
  /** Called once the layers have changed, with the names of the profiles that were read. */
  readonly ended: (reloaded: readonly string[]) => void;
}

export class Restore implements Operation {
  readonly #source: Source | undefined;
  readonly #time: number;
  readonly #unsaved: readonly Slot[];
  #work: Promise<void> | undefined;
  #state: 'waiting' | 'checked' | 'applied' = 'waiting';

  constructor(
    private readonly request: RestoreRequest,
    private readonly store: Store,
    private readonly stack: Stack,
  ) {
    this.#source = stack.main;
    this.#time = ++store.clock;
    // So that what is set in a record from now on can be told from what is dropped.
    this.#unsaved = [...store.unsaved];
    for (const slot of this.#unsaved) queueSet(slot, this);
  }

  async run(): Promise<void> {
    try {
      await this.#start();
    } catch (thrown) {
      if (this.#source) this.#source.isRestoring = false;
      for (const slot of this.#unsaved) unqueueSet(slot, this);
      this.stack.absorb([]);
      throw thrown;
    }
    const source = this.#sourceInUse;
    if (this.#state !== 'applied') this.#apply();
    // A profile of the user's own may have done its work only now.
    else if (source) this.stack.absorb([source.read()], new Set());
  }

  finishNow(): void {
    if (!this.#source?.profile.writeSync) return;
    void this.#start();
    if (this.#state !== 'checked') return;
    // If the write fails, `run` tells of it.
    finishAll();
    this.#apply();
  }

  reportAtExit(): void {
    if (this.#state !== 'applied') reportUndone('restore', this.store);
  }

  get #sourceInUse(): Source | undefined {
    return this.stack.sources.find((source) => source === this.#source);
  }

  #start(): Promise<void> {
    const restore = (source: Source): unknown => {
      const check = (content: Content): void => {
        const sources = this.#sourceInUse ? this.stack.sources : [source];
        requireGood(content, source, sources, this.request.schema);
        this.#state = 'checked';
        source.isRestoring = true;
      };
      return source.profile.restore?.(this.request.path, source.context, check);
    };
    return (this.#work ??= handledLater(onProfile('restore', this.#source, restore)));
  }

  #apply(): void {
    const source = this.#sourceInUse;
    this.#state = 'applied';
    if (!source) return;
    source.isRestoring = false;
    source.read();
    this.stack.replace(this.stack.sources, this.#time);
    this.request.ended([source.profile.name]);
  }
}
