import { RESET } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import type { Change } from '../model/change.js';
import { ConfigError, inProfile, problem, type Problem, problemsOf } from '../model/problem.js';
import { scrub } from '../model/secrets.js';
import type { SaveOptions, Written } from '../profile/profile.js';
import { changesFor } from './changes.js';
import { ownName } from './context.js';
import type { Source } from './source.js';
import type { Found, Stack } from './stack.js';

/** What one save asks of one profile. */
interface Job {
  readonly source: Source;
  readonly values: Map<Slot, unknown>;
  readonly changes: Change[];
  /** The source's count of reads when the save began. */
  readonly reads: number;
  /** Set once the profile has stored it. */
  written?: Written;
}

interface Save {
  readonly jobs: readonly Job[];
  /** The store's clock when it began. Later sets are for the next save. */
  readonly time: number;
  readonly problems: Problem[];
}

/** Told when a save has ended: the profiles that it wrote, and those in which it found outside edits. */
export type SaveListener = (written: readonly string[], edited: readonly string[]) => void;

/** Takes unsaved changes to their profiles, one save after the other. */
export class Saver {
  /** Settles when all work that has been asked for is done. Absent while there is none. */
  #tail: Promise<unknown> | undefined;

  constructor(
    private readonly store: Store,
    private readonly stack: Stack,
    private readonly ended: SaveListener,
  ) {}

  /** Runs `work` after all earlier work, and at once if there is none. */
  enqueue(work: () => Promise<void>): Promise<void> {
    // What a batch has set may yet be rolled back.
    const earlier = this.#tail ?? (this.store.inBatch ? Promise.resolve() : undefined);
    const done = earlier ? earlier.then(work) : work();
    const settle = (): void => {
      if (this.#tail === tail) this.#tail = undefined;
    };
    const tail: Promise<void> = done.then(settle, settle);
    this.#tail = tail;
    // A promise of its own, so that a rejection which the caller ignores is still an unhandled one.
    return done.then();
  }

  save(options: SaveOptions): Promise<void> {
    return this.enqueue(async () => {
      const save = this.#begin();
      const write = async (job: Job): Promise<void> => {
        const { profile, context } = job.source;
        try {
          job.written =
            (await (profile.write
              ? profile.write(job.changes, context, options)
              : profile.writeSync?.(job.changes, context, options))) ?? {};
        } catch (thrown) {
          fail(save, job, thrown);
        }
      };
      await Promise.all(save.jobs.map(write));
      this.#end(save);
    });
  }

  saveSync(options: SaveOptions): void {
    const save = this.#begin();
    for (const job of save.jobs) {
      const { profile, context } = job.source;
      try {
        if (!profile.writeSync)
          throw new Error('this profile cannot save synchronously; use save() in place of saveSync()');
        job.written = profile.writeSync(job.changes, context, options) ?? {};
      } catch (thrown) {
        fail(save, job, thrown);
      }
    }
    this.#end(save);
  }

  #begin(): Save {
    const { store } = this;
    const jobs = new Map<Source, Job>();
    const problems: Problem[] = [];
    for (const slot of store.unsaved) {
      const { name, sets } = slot;
      const source = this.stack.targetOf(name);
      if (source && ownName(name, source.profile) !== '') {
        const job = jobs.get(source) ?? { source, values: new Map<Slot, unknown>(), changes: [], reads: source.reads };
        jobs.set(source, job);
        job.values.set(slot, sets?.unsaved);
        job.changes.push(...changesFor(slot, sets?.unsaved, source, store.catalog));
      } else if (sets?.unsaved === RESET && !source) {
        this.#markSaved(slot, RESET, store.clock);
      } else {
        const reason = source
          ? "it is its profile's mount, which must be a group"
          : 'no profile that can be written covers it';
        problems.push(problem('save-failed', `${name} cannot be saved: ${reason}`, { name }));
      }
    }
    for (const { source, values } of jobs.values()) source.saving.add(values);
    return { jobs: [...jobs.values()], time: store.clock, problems };
  }

  #markSaved(slot: Slot, value: unknown, time: number): void {
    slot.sets?.markSaved(value, time);
    this.store.putSets(slot, slot.sets);
  }

  #end({ jobs, time, problems }: Save): void {
    const found: Found[] = [];
    const written: string[] = [];
    for (const { source, values, reads, written: result } of jobs) {
      const { profile } = source;
      const refused = new Map(result?.refused?.map(({ name, reason }) => [name, reason]));
      const isNewest = source.reads === reads;
      for (const [slot, value] of result ? values : []) {
        const { name } = slot;
        const reason = refused.get(ownName(this.store.catalog.spellings.get(slot) ?? name, profile));
        if (reason === undefined) this.#markSaved(slot, value, time);
        else
          problems.push(
            problem('save-failed', `${name} cannot be saved: ${scrub(reason, this.store.scheduler.secrets())}`, {
              name,
              profile: profile.name,
            }),
          );
      }
      if (result && this.stack.sources.includes(source)) {
        const edited = isNewest && result.content ? source.take(result.content, result.problems ?? []) : source.read();
        // A reload in between took no edit of these variables for an outside one. If the file differs now, it was.
        const overwritten = isNewest
          ? []
          : [...values].filter(([slot, value]) => slot.sets?.savedAt === time && !source.gives(slot, value));
        found.push([source, [...edited, ...overwritten.map(([slot]) => slot)]]);
      }
      if (result && refused.size < values.size) written.push(profile.name);
      source.saving.delete(values);
    }
    if (found.length > 0) this.stack.absorb(found, 'unsaved');
    this.ended(
      written,
      found.filter(([, slots]) => slots.length > 0).map(([{ profile }]) => profile.name),
    );
    if (problems.length > 0) throw new ConfigError(problems);
  }
}

function fail(save: Save, { source }: Job, thrown: unknown): void {
  save.problems.push(...saveProblems(thrown, source.profile.name, 'the save failed'));
}

/** A profile's error as problems. The first says that the write failed, unless the cause is a malformed file. */
export function saveProblems(thrown: unknown, profile: string, lead: string): Problem[] {
  const problems = problemsOf(thrown, 'save-failed', lead);
  const [first] = problems;
  const isCause =
    first?.code === 'unreadable-profile' ||
    first?.code === 'encryption-unavailable' ||
    first?.code === 'limit-exceeded';
  const leading = isCause ? [problem('save-failed', lead, { cause: first.cause })] : [];
  return [...leading, ...problems].map((found) => inProfile(found, profile));
}
