import { Watcher } from '../../disk/watch.js';
import { messageOf, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import { SETTLE_MS } from '../file/file-follower.js';
import { PATIENCE_MS } from '../file/snapshot.js';
import type { Profile, ProfileContext } from '../profile.js';
import { isDoubtful, type Reading, takeReading, sameReading, type ReadEntries } from './reading.js';

/** An environment as one manager has it open. Under `watch` it follows every file that its last reading rested on. */
class OpenEnvironment {
  #last: Reading | undefined;
  #lastGood: Reading | undefined;
  /** What a check has believed, for the read that it asks for. Reading again could catch the next edit half done. */
  #vetted: Reading | undefined;
  #doubted: Reading | undefined;
  #changed: (() => void) | undefined;
  readonly #watchers = new Map<string, Watcher>();
  #closing: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  /** Whether the timer is the short one that follows a signal. */
  #settling = false;

  constructor(
    private readonly readEntries: ReadEntries,
    private readonly context: ProfileContext,
  ) {}

  read(): readonly Entry[] {
    const seen = (this.#last = this.#vetted ?? takeReading(this.readEntries, this.context, this.#lastGood));
    this.#vetted = undefined;
    this.#follow(seen.look.paths);
    for (const found of seen.look.problems) this.context.report(found);
    if (seen.error) throw seen.error;
    this.#lastGood = seen;
    return seen.entries;
  }

  watch(changed: () => void): () => Promise<unknown> {
    this.#changed = changed;
    this.#follow(this.#last?.look.paths ?? new Set());
    return () => {
      this.#follow(new Set());
      this.#changed = undefined;
      clearTimeout(this.#timer);
      this.#settling = false;
      return this.#closing;
    };
  }

  #follow(paths: ReadonlySet<string>): void {
    if (!this.#changed) return;
    for (const [file, watcher] of this.#watchers) {
      if (paths.has(file)) continue;
      this.#watchers.delete(file);
      this.#closing = Promise.all([this.#closing, watcher.close()]).then(() => undefined);
    }
    for (const file of paths) if (!this.#watchers.has(file)) this.#watchers.set(file, this.#watcherOf(file));
  }

  #watcherOf(file: string): Watcher {
    const { watch, report } = this.context;
    return new Watcher(file, {
      poll: watch.poll,
      changed: () => {
        // Not put off by further signals, so that a file which never rests is still read.
        if (this.#settling) return;
        this.#settling = true;
        this.#checkIn(watch.settle ?? SETTLE_MS);
      },
      // Nothing tells when another program lets go of a file.
      isAhead: () => !this.#doubted && this.#isUnreadable(),
      fellBack(cause) {
        const text = `the system cannot watch a file, so it is polled: ${messageOf(cause)}`;
        report(warning('watch-failed', text, { cause }));
      },
    });
  }

  #isUnreadable(): boolean {
    const problems = this.#last?.error?.problems ?? this.#last?.look.problems ?? [];
    return problems.some(({ code }) => code === 'unreadable-profile');
  }

  #checkIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), delay).unref();
  }

  #check(): void {
    const seen = takeReading(this.readEntries, this.context, this.#lastGood);
    const hasStood = !this.#settling && sameReading(seen, this.#doubted);
    const isNew = !sameReading(seen, this.#last);
    this.#settling = false;
    this.#doubted = isNew && !hasStood && isDoubtful(seen, this.#lastGood) ? seen : undefined;
    if (this.#doubted) this.#checkIn(this.context.watch.patience ?? PATIENCE_MS);
    this.#follow(seen.look.paths);
    if (!isNew || this.#doubted) return;
    this.#vetted = seen;
    this.#changed?.();
  }
}

/** The reading and watching of a profile. It has no writer, and so is never saved to. */
export function environmentOf(readEntries: ReadEntries): Pick<Profile, 'read' | 'watch'> {
  const opened = new WeakMap<ProfileContext, OpenEnvironment>();
  const open = (context: ProfileContext): OpenEnvironment => {
    const environment = opened.get(context) ?? new OpenEnvironment(readEntries, context);
    opened.set(context, environment);
    return environment;
  };
  return { read: (context) => open(context).read(), watch: (changed, context) => open(context).watch(changed) };
}
