import type { Type, Verdict } from './type.js';

/** Variables and groups by key. A key may hold dots. */
export interface Schema {
  readonly [key: string]: Type | Group | Schema;
}

declare const childrenType: unique symbol;

/** A group with a rule across its fields, made by `v.group`. */
export interface Group<Children = unknown> {
  /** Carries the children for the compiler. It does not exist at run time. */
  readonly [childrenType]: Children;
}

/** What a settings screen shows of a group. */
export interface Heading {
  /** Its name, for people. */
  readonly title?: string;
  /** What it is about. */
  readonly description?: string;
}

export interface GroupRules {
  readonly heading?: Heading;
  readonly children: unknown;
  readonly check: ((values: never) => Verdict) | undefined;
}

const GROUP = Symbol.for('varistore.group');

export function defineGroup(rules: GroupRules): Group<never> {
  return Object.defineProperty({ type: 'group' }, GROUP, { value: () => rules }) as unknown as Group<never>;
}

/** The children and check of a group, whether `v.group` made it or it is a plain object. */
export function groupRulesOf(group: unknown): GroupRules {
  return (Object(group) as { [GROUP]?: () => GroupRules })[GROUP]?.() ?? { children: group, check: undefined };
}
