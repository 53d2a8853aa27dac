import { recordOf } from '../model/data.js';
import { splitName } from '../model/names.js';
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
  /** The member that last had a value. The next search starts there, so emptying a group passes each member once. */
  #witness = 0;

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

  /** The members that a snapshot shows, under their keys. */
  #shown(members = this.members): SectionState['members'] {
    if (!this.#named) return members;
    const shown: SectionState['members'] = [];
    for (const each of members) {
      const { key, member } = each;
      if (!SectionState.#hasValue(member)) continue;
      if (!(member instanceof SectionState) || !this.#showsVariable(member.name)) shown.push(each);
      // The key is taken by a variable, so the group's members stand beside it: `B` and `B.p`.
      else for (const inner of member.#shown()) shown.push({ key: `${key}.${inner.key}`, member: inner.member });
    }
    return shown;
  }

  #showsVariable(name: string): boolean {
    const [first] = this.#named?.(name) ?? [];
    return !(first instanceof SectionState) && first?.section === this && first.value !== undefined;
  }

  static #hasValue(member: VariableState | SectionState): boolean {
    if (!(member instanceof SectionState)) return member.value !== undefined;
    const { members } = member;
    for (let tried = 0; tried < members.length; tried++) {
      const at = (member.#witness + tried) % members.length;
      const inner = members[at];
      if (!inner || !SectionState.#hasValue(inner.member)) continue;
      member.#witness = at;
      return true;
    }
    return false;
  }

  #build(): Snapshot | typeof UNREADABLE {
    const shown = this.#shown();
    // Every member is asked, so that none stays stale inside a group that is not.
    const values = shown.map(({ member }) => member.peek());
    if (values.includes(UNREADABLE)) return UNREADABLE;
    const isCurrent = (old: Snapshot | typeof UNREADABLE): boolean =>
      old !== UNREADABLE &&
      shown.every(({ key, member }, at) => Object.hasOwn(old, key) && member.same(old[key], values[at])) &&
      Object.keys(old).length === shown.length;
    if (isCurrent(this.#settled)) return this.#settled;
    if (this.#snapshot !== this.#settled && isCurrent(this.#snapshot)) return this.#snapshot;
    return Object.freeze(recordOf(shown.map(({ key }, at) => [key, values[at]])));
  }

  /** Only the one member's properties, or filling a large group would take quadratic time. */
  #reshapeLive(live: object, name: string): void {
    const [, key] = splitName(name);
    const members = this.#named?.(name).map((member) => ({ key, member })) ?? [];
    const old = members.length > 1 ? members.flatMap((each) => SectionState.#keysOf(each)) : [key];
    defineLive(live, this.#getters(members), old);
  }

  /** Every key that a member can be shown under, where its own is taken. */
  static #keysOf({ key, member }: SectionState['members'][number]): string[] {
    const inside = member instanceof SectionState ? member.members.flatMap((each) => SectionState.#keysOf(each)) : [];
    return [key, ...inside.map((inner) => `${key}.${inner}`)];
  }

  #getters(members: SectionState['members']): Map<string, () => unknown> {
    const getters = this.#shown(members).map(
      ({ key, member }) => [key, () => (member instanceof SectionState ? member.live : member.read())] as const,
    );
    return new Map(getters);
  }
}
