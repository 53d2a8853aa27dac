import { isWithin, splitName } from '../model/names.js';
import { problem, type Problem } from '../model/problem.js';
import type { Heading } from '../schema/group.js';
import { detailsOf, explain, withoutSecrets } from '../schema/refusal.js';
import { scrub } from '../model/secrets.js';
import { runCheck, type Verdict } from '../schema/type.js';
import { defineLive } from './live.js';
import type { Scheduler } from './dispatch/scheduler.js';
import type { VariableState } from './variable-state.js';
import { UNREADABLE } from './dispatch/link.js';
import { ObservableState } from './dispatch/observable-state.js';

type Snapshot = Readonly<Record<string, unknown>>;

export interface SectionOptions {
  readonly parent?: SectionState;
  readonly check?: (values: never) => Verdict;
  readonly heading?: Heading;
  /** With no schema, members come and go with their values. This finds the variable and the group of one name. */
  readonly named?: (name: string) => readonly (VariableState | SectionState)[];
}

/** The inside of a Section: one group of variables. Its snapshot is made only when someone asks for it. */
export class SectionState extends ObservableState {
  /** Variables and groups, in the order declared. With no schema, one key can be both. */
  members: { readonly key: string; readonly member: VariableState | SectionState }[] = [];
  readonly parent: SectionState | undefined;
  check: SectionOptions['check'];
  heading: Heading | undefined;
  /** Whether this group or one around it has a check. */
  guarded: boolean;
  readonly #named: SectionOptions['named'];
  #stale = true;
  #snapshot: Snapshot | typeof UNREADABLE = UNREADABLE;
  /** The last snapshot that could not be rolled back, which comes back if a later one is. */
  #settled: Snapshot | typeof UNREADABLE = UNREADABLE;
  #live: object | undefined;

  constructor(name: string, scheduler: Scheduler, { parent, check, heading, named }: SectionOptions) {
    super(name, scheduler);
    this.parent = parent;
    this.check = check;
    this.guarded = check !== undefined || (parent?.guarded ?? false);
    this.heading = heading;
    this.#named = named;
  }

  /** Notes that a value inside has changed, and names the member in which it came or went, if it did. */
  touch(reshaped: string | undefined): void {
    // The groups around a stale one are stale too, and those with handlers are queued already.
    if (this.#stale && !this.#named) return;
    this.#stale = true;
    if (this.first) this.scheduler.enqueue(this);
    if (reshaped !== undefined && this.#named && this.#live) this.#reshapeLive(this.#live, reshaped);
    this.parent?.touch(reshaped && this.name);
  }

  peek(): Snapshot | typeof UNREADABLE {
    if (this.#stale) this.#snapshot = this.#build();
    this.#stale = false;
    if (!this.scheduler.tentative) this.#settled = this.#snapshot;
    return this.#snapshot;
  }

  read(): unknown {
    if (this.peek() === UNREADABLE) for (const { member } of this.members) member.read();
    return this.#snapshot;
  }

  get live(): object {
    return (this.#live ??= defineLive({}, this.#getters(this.members)));
  }

  get hasLive(): boolean {
    return this.#live !== undefined;
  }

  /** Every variable inside, at any depth. */
  variables(): VariableState[] {
    return this.members.flatMap(({ member }) => (member instanceof SectionState ? member.variables() : member));
  }

  /** Only the variables that are added from now on are guarded by it. */
  addCheck(check: SectionOptions['check']): void {
    this.check = check;
    const guard = (section: SectionState): void => {
      section.guarded = true;
      for (const { member } of section.members) if (member instanceof SectionState) guard(member);
    };
    guard(this);
  }

  /** To be called when members have been added or taken out. */
  reshaped(): void {
    this.touch(undefined);
    if (this.#live) defineLive(this.#live, this.#getters(this.members));
  }

  /** The problem, if the values break this group's check. A group that lacks a required value is not checked. */
  violation(): Problem | undefined {
    const values = this.peek();
    if (!this.check || values === UNREADABLE) return undefined;
    try {
      runCheck(this.check, values as never);
      return undefined;
    } catch (thrown) {
      const secret = this.variables().some(({ rules }) => rules.secret);
      const text = explain(thrown, `the group ${this.name}`, secret ? undefined : values, secret);
      const secrets = this.scheduler.secrets();
      const details = withoutSecrets(detailsOf(thrown, secret), secrets);
      return problem('invalid-value', scrub(text, secrets), { name: this.name, details });
    }
  }

  /** The members by the keys that a snapshot shows. */
  #shown(members = this.members): Map<string, VariableState | SectionState> {
    const present = members.filter(({ member }) => !this.#named || SectionState.#hasValue(member));
    const shown = new Map<string, VariableState | SectionState>();
    const variables = new Set(present.filter(({ member }) => !(member instanceof SectionState)).map(({ key }) => key));
    for (const { key, member } of present) {
      if (!(member instanceof SectionState) || !variables.has(key)) shown.set(key, member);
      // The key is taken by a variable, so the group's members stand beside it: `B` and `B.p`.
      else for (const [inner, each] of member.#shown()) shown.set(`${key}.${inner}`, each);
    }
    return shown;
  }

  static #hasValue(member: VariableState | SectionState): boolean {
    if (!(member instanceof SectionState)) return member.value !== undefined;
    return member.members.some((inner) => SectionState.#hasValue(inner.member));
  }

  #build(): Snapshot | typeof UNREADABLE {
    const shown = [...this.#shown()];
    // Every member is asked, so that none stays stale inside a group that is not.
    if (shown.map(([, member]) => member.peek()).includes(UNREADABLE)) return UNREADABLE;
    const isCurrent = (old: Snapshot | typeof UNREADABLE): boolean =>
      old !== UNREADABLE &&
      Object.keys(old).length === shown.length &&
      shown.every(([key, member]) => Object.hasOwn(old, key) && member.same(old[key], member.peek()));
    const fresh = (): Snapshot => Object.freeze(Object.fromEntries(shown.map(([key, member]) => [key, member.peek()])));
    if (isCurrent(this.#settled)) return this.#settled;
    return isCurrent(this.#snapshot) ? this.#snapshot : fresh();
  }

  /** Only the one member's properties, or filling a large group would take quadratic time. */
  #reshapeLive(live: object, name: string): void {
    const [, key] = splitName(name);
    const members = this.#named?.(name).map((member) => ({ key, member })) ?? [];
    const old = members.length > 1 ? Object.keys(live).filter((each) => isWithin(each, key)) : [key];
    defineLive(live, this.#getters(members), old);
  }

  #getters(members: SectionState['members']): Map<string, () => unknown> {
    const getters = [...this.#shown(members)].map(
      ([key, member]) => [key, () => (member instanceof SectionState ? member.live : member.read())] as const,
    );
    return new Map(getters);
  }
}
