import type { Layer } from '../core/layer.js';
import { relayer, type Relayering } from '../core/layering.js';
import { RESET, type Sets } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import { isWithin } from '../model/names.js';
import { inProfile, type Problem, problemsOf, textOf } from '../model/problem.js';
import type { Profile } from '../profile/profile.js';
import type { Role } from './context.js';
import { moveSetsOnto, type OutsideEdit, storedValue, takeOutsideEdit, valueBelow } from './rebase.js';
import { type Differences, Source } from './source.js';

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
  #heldBack = new Map<Slot, OutsideEdit>();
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

  /** What the profiles say, whatever a group's check makes of it. */
  get layers(): Layer[] {
    return this.sources.map(({ layer }) => layer);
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
    this.sources = sources;
    this.#heldBack = new Map();
    const { layers } = this;
    const drop = (slot: Slot, sets: Sets): void => {
      // Of a later set, only what was changed after that time is left.
      const last = sets.queued.findLast((set) => set.time <= time)?.value ?? sets.base;
      sets.drop(time, 'transient');
      moveSetsOnto(slot, sets, last === RESET ? valueBelow(layers, slot) : last, storedValue(layers, slot));
    };
    const set = [...this.#store.catalog.slots.values()].filter(({ sets }) => sets);
    this.#apply({ sameProfiles: false, edits: new Map(set.map((slot) => [slot, (sets) => drop(slot, sets)])) });
  }

  /** Applies new reads. `written` is given where a save made them: the variables that it has stored. */
  absorb(found: readonly Differences[], written?: ReadonlySet<Slot>): void {
    const now = ++this.#store.clock;
    const outside = new Map([...this.#heldBack].filter(([slot]) => !written?.has(slot)));
    for (const { source, before, isNoEdit } of found) {
      for (const [slot, value] of before) {
        if (!slot.sets || !source.layer.saves(slot.name)) continue;
        const edit = { before: value, time: isNoEdit ? 0 : now, losesToUnsaved: written !== undefined };
        const earlier = outside.get(slot);
        outside.set(slot, earlier ? { ...edit, before: earlier.before } : edit);
      }
    }
    const { layers } = this;
    const edits = new Map<Slot, (sets: Sets) => void>();
    for (const [slot, edit] of outside) edits.set(slot, (sets) => takeOutsideEdit(layers, slot, sets, edit));
    this.#apply({ sameProfiles: true, edits, written }, outside);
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

  #apply(how: Omit<Relayering, 'layers'>, outside = new Map<Slot, OutsideEdit>()): void {
    this.#store.scheduler.hold(() => {
      const { problems, refused } = relayer(this.#store, { ...how, layers: this.layers });
      this.#groupProblems = problems;
      this.#heldBack = new Map([...outside].filter(([slot]) => refused.has(slot)));
    });
  }
}
