import { relayer } from '../core/layering.js';
import type { Sets } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import { isWithin } from '../model/names.js';
import { inProfile, type Problem, problemsOf, textOf } from '../model/problem.js';
import type { Profile } from '../profile/profile.js';
import type { Role } from './context.js';
import { Source } from './source.js';

type Edits = Map<Slot, (sets: Sets) => void>;

/** A source, with the variables that someone else has changed in it. */
export type Found = readonly [Source, readonly Slot[]];

function isWritable(profile: Profile): boolean {
  return ('write' in profile || 'writeSync' in profile) && !profile.readonly && !profile.locked;
}

/** What makes a problem the same one, even after lines have moved. */
function identityOf(found: Problem): string {
  return `${found.profile} ${textOf(found)}`;
}

/** A manager's profiles, in order, and their way into the store. */
export class Stack {
  sources: readonly Source[] = [];
  readonly #store: Store;
  readonly #shared: Pick<Role, 'migrations' | 'watch'>;
  #groupProblems: readonly Problem[] = [];
  /** Outside edits that a group's check holds back. They replace the runtime sets once it lets them in. */
  #heldBack: Edits = new Map();
  #announced = new Set<string>();
  #unwatch: (() => unknown)[] = [];

  constructor(store: Store, shared: Pick<Role, 'migrations' | 'watch'>) {
    this.#store = store;
    this.#shared = shared;
  }

  get problems(): Problem[] {
    const missing = [...this.#store.catalog.slots.values()].filter(({ isMissing }) => isMissing);
    return [
      ...this.sources.flatMap(({ problems }) => problems),
      ...this.#groupProblems,
      ...missing.map((slot) => slot.missing()),
    ];
  }

  targetOf(name: string): Source | undefined {
    return this.sources.find(({ layer }) => layer.saves(name));
  }

  /** The profile that `backup` and `restore` are about. */
  get main(): Source | undefined {
    const targets = this.sources.filter(({ context }) => context.isTarget);
    return targets.find(({ profile }) => !profile.mount) ?? targets.at(-1);
  }

  /** Reads profiles, and changes nothing yet. */
  open(profiles: readonly Profile[]): Source[] {
    const { catalog, scheduler } = this.#store;
    const covers = (mount: string, name: string): boolean =>
      catalog.open ? isWithin(name.toLowerCase(), mount.toLowerCase()) : isWithin(name, mount);
    const sources = profiles.map((profile, at) => {
      const mount = profile.mount ?? '';
      const above = profiles
        .slice(at + 1)
        .filter(isWritable)
        .map((later) => later.mount ?? '');
      const takes = (name: string): boolean => covers(mount, name) && !above.some((other) => covers(other, name));
      const isTarget = isWritable(profile) && takes(mount);
      return new Source(profile, catalog, {
        ...this.#shared,
        isTarget,
        saves: (name) => isTarget && takes(name),
        report: scheduler.report,
      });
    });
    for (const source of sources) source.read();
    return sources;
  }

  /** Makes these the profiles, and drops the sets made up to `time`, but for those of this run only. */
  replace(sources: readonly Source[], time: number): void {
    const drop = (sets: Sets): void => {
      sets.drop(time, 'transient');
    };
    const set = [...this.#store.catalog.slots.values()].filter(({ sets }) => sets);
    this.sources = sources;
    this.#heldBack = new Map();
    this.#apply(new Map(set.map((slot) => [slot, drop])), false);
  }

  /** Applies new reads. An outside edit replaces the runtime set of its variable, but for the kind to keep. */
  absorb(found: readonly Found[], keep?: 'unsaved'): void {
    const time = ++this.#store.clock;
    const edits = new Map(this.#heldBack);
    const drop = (sets: Sets): void => {
      sets.drop(time, keep);
    };
    for (const [{ layer }, slots] of found)
      for (const slot of slots) if (slot.sets && layer.saves(slot.name)) edits.set(slot, drop);
    const refused = this.#apply(edits, true);
    this.#heldBack = new Map([...edits].filter(([slot]) => refused.has(slot)));
  }

  /** Reports the problems that are new since the last time. */
  announce(): void {
    const { problems } = this;
    const known = this.#announced;
    this.#announced = new Set(problems.map(identityOf));
    for (const found of problems) if (!known.has(identityOf(found))) this.#store.scheduler.report(found);
  }

  watch(changed: (source: Source) => void): void {
    const stops: (() => unknown)[] = (this.#unwatch = []);
    for (const source of this.sources) {
      const signal = (): void => {
        if (this.#unwatch === stops) changed(source);
      };
      void this.#reportingFailure(source, () => {
        const stop = source.profile.watch?.(signal, source.context);
        if (stop) stops.push(() => this.#reportingFailure(source, stop));
      });
    }
  }

  async unwatch(): Promise<void> {
    const stops = this.#unwatch;
    this.#unwatch = [];
    await Promise.all(stops.map((stop) => stop()));
  }

  async #reportingFailure({ profile }: Source, run: () => unknown): Promise<void> {
    try {
      await run();
    } catch (thrown) {
      for (const found of problemsOf(thrown, 'watch-failed', 'watching failed'))
        this.#store.scheduler.report(inProfile(found, profile.name));
    }
  }

  #apply(edits: Edits, sameProfiles: boolean): ReadonlySet<Slot> {
    return this.#store.scheduler.hold(() => {
      const { problems, refused } = relayer(this.#store, {
        layers: this.sources.map(({ layer }) => layer),
        sameProfiles,
        edits,
      });
      this.#groupProblems = problems;
      return refused;
    });
  }
}
