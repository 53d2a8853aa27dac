// Backing up and restoring the main profile, as operations in a manager's queue.
import type { VariableState } from '../../core/variable-state.js';
import type { ConfigurationState } from '../../core/configuration-state.js';
import { finishAll } from '../../disk/steps.js';
import { ConfigError, failure, warning } from '../../model/problem.js';
import type { Content } from '../../model/tree/tree.js';
import { saveProblems } from './profile-save.js';
import type { Operation } from './queue.js';
import { queueSet, unqueueSet } from './queued-sets.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';
import type { ProfileStack } from '../profile-stack.js';
import { checkBackup } from './check-backup.js';

type Kind = 'backup' | 'restore';

/** Runs `work`, and words what it throws. */
async function onProfile(
  kind: Kind,
  loaded: LoadedProfile | undefined,
  work: (loaded: LoadedProfile) => unknown,
): Promise<void> {
  if (!loaded || !(kind in loaded.profile)) {
    const details = { profile: loaded?.profile.name };
    throw failure('save-failed', `there is no writable profile that can do a ${kind}`, details);
  }
  try {
    await work(loaded);
  } catch (thrown) {
    throw new ConfigError(saveProblems(thrown, loaded.profile.name, `the ${kind} failed`));
  }
}

function reportUndone(kind: Kind, { scheduler }: ConfigurationState): void {
  scheduler.report(warning('unsaved-changes', `the program ended before a ${kind} was confirmed; await it first`));
}

/** The promise is awaited only when its turn comes, and must not count as unhandled meanwhile. */
function handledLater(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}

export class Backup implements Operation {
  readonly #loaded: LoadedProfile | undefined;
  #work: Promise<void> | undefined;

  constructor(
    private readonly path: string,
    private readonly state: ConfigurationState,
    stack: ProfileStack,
  ) {
    this.#loaded = stack.main;
  }

  run(): Promise<void> {
    const copy = ({ profile, context }: LoadedProfile): unknown => profile.backup?.(this.path, context);
    return (this.#work ??= handledLater(onProfile('backup', this.#loaded, copy)));
  }

  finishNow(): void {
    if (!this.#loaded?.profile.writeSync) return;
    void this.run();
    finishAll();
  }

  reportAtExit(): void {
    if (!this.#loaded?.profile.writeSync) reportUndone('backup', this.state);
  }
}

export interface RestoreRequest {
  readonly path: string;
  readonly schema: unknown;
  /** Called once the layers have changed, with the names of the profiles that were read. */
  readonly ended: (reloaded: readonly string[]) => void;
}

export class Restore implements Operation {
  readonly #loaded: LoadedProfile | undefined;
  readonly #time: number;
  readonly #unsaved: readonly VariableState[];
  #work: Promise<void> | undefined;
  #phase: 'waiting' | 'checked' | 'applied' = 'waiting';

  constructor(
    private readonly request: RestoreRequest,
    private readonly state: ConfigurationState,
    private readonly stack: ProfileStack,
  ) {
    this.#loaded = stack.main;
    this.#time = ++state.clock;
    // So that what is set in a record from now on can be told from what is dropped.
    this.#unsaved = [...state.unsaved];
    for (const variable of this.#unsaved) queueSet(variable, this);
  }

  async run(): Promise<void> {
    try {
      await this.#start();
    } catch (thrown) {
      if (this.#loaded) this.#loaded.isRestoring = false;
      for (const variable of this.#unsaved) unqueueSet(variable, this);
      this.stack.absorb([]);
      throw thrown;
    }
    const loaded = this.#loadedInUse;
    if (this.#phase !== 'applied') this.#apply();
    // A profile of the user's own may have done its work only now.
    else if (loaded) this.stack.absorb([loaded.read()], { written: new Set() });
  }

  finishNow(): void {
    if (!this.#loaded?.profile.writeSync) return;
    void this.#start();
    if (this.#phase !== 'checked') return;
    // If the write fails, `run` tells of it.
    finishAll();
    this.#apply();
  }

  reportAtExit(): void {
    if (this.#phase !== 'applied') reportUndone('restore', this.state);
  }

  get #loadedInUse(): LoadedProfile | undefined {
    return this.stack.loadedProfiles.find((loaded) => loaded === this.#loaded);
  }

  #start(): Promise<void> {
    const restore = (loaded: LoadedProfile): unknown => {
      const check = (content: Content): void => {
        const loadedProfiles = this.#loadedInUse ? this.stack.loadedProfiles : [loaded];
        checkBackup(content, loaded, loadedProfiles, {
          schema: this.request.schema,
          extensions: this.state.catalog.extensions,
        });
        this.#phase = 'checked';
        loaded.isRestoring = true;
      };
      return loaded.profile.restore?.(this.request.path, loaded.context, check);
    };
    return (this.#work ??= handledLater(onProfile('restore', this.#loaded, restore)));
  }

  #apply(): void {
    const loaded = this.#loadedInUse;
    this.#phase = 'applied';
    if (!loaded) return;
    loaded.isRestoring = false;
    loaded.read();
    this.stack.replace(this.stack.loadedProfiles, { dropSetsUpTo: this.#time });
    this.request.ended([loaded.profile.name]);
  }
}
