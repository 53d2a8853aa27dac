import { isList, isRecord, own } from '../model/data.js';
import { offerName } from '../model/names.js';
import { failure } from '../model/problem.js';
import { areEqualAndIntact } from '../schema/instances.js';
import { fromMembers, hasMembers, memberRules, membersOf } from '../schema/parts/members.js';
import type { Rules } from '../schema/type.js';
import { isUnreadable, type Link } from './dispatch/link.js';
import { ObservableState } from './dispatch/observable-state.js';
import type { VariableState } from './variable-state.js';

const indexes = new WeakMap<object, { readonly rules: Rules; readonly items: ReadonlyMap<unknown, unknown> }>();

/** The items of a list with a key. Every handler of a member asks for them, so they are kept with the list. */
function itemsByKey(rules: Rules, list: unknown): ReadonlyMap<unknown, unknown> {
  if (!isList(list) || !Object.isFrozen(list)) return membersOf(rules, list);
  let index = indexes.get(list);
  if (index?.rules !== rules) indexes.set(list, (index = { rules, items: membersOf(rules, list) }));
  return index.items;
}

/** The inside of what `member` gives. It keeps no value: it picks its own out of its variable's, and follows that. */
export class MemberState extends ObservableState {
  readonly variable: VariableState;
  readonly rules: Rules;
  readonly #parent: VariableState | MemberState;
  readonly #key: unknown;

  constructor(parent: VariableState | MemberState, key: unknown) {
    const variable = parent instanceof MemberState ? parent.variable : parent;
    // The keys of a secret are secret too.
    super(variable.rules.secret ? variable.name : `${parent.name}.${String(key)}`, parent.scheduler);
    const { name, rules } = parent;
    if (!hasMembers(rules, { byField: true })) {
      const text = `${name} has no members; only a record, an object, json and a list with a key do`;
      throw failure('invalid-use', text, { name });
    }
    if (rules.fields?.has(String(key)) === false) {
      const offer = offerName(String(key), [...rules.fields.keys()]);
      throw failure('unknown-variable', `${name} has no field ${String(key)}${offer}`, { name });
    }
    this.variable = variable;
    this.rules = memberRules(rules, key);
    this.#parent = parent;
    this.#key = rules.key === undefined ? String(key) : key;
  }

  /** The way to it from its variable. */
  get keys(): readonly unknown[] {
    return [...(this.#parent instanceof MemberState ? this.#parent.keys : []), this.#key];
  }

  peek(): unknown {
    return this.within(this.variable.peek());
  }

  read(): unknown {
    return this.within(this.variable.read());
  }

  override same(a: unknown, b: unknown): boolean {
    return a === b || (typeof a === 'object' && typeof b === 'object' && areEqualAndIntact(this.rules, a, b));
  }

  /** The handler is one of the variable's, which passes on only the changes of this member. */
  override link(handler: Link['handler'], options?: { pulls?: boolean }): Link {
    let seen = this.peek();
    const filter = (whole: unknown): unknown => {
      const value = this.within(whole);
      const previous = seen;
      if (this.same(value, previous)) return undefined;
      seen = value;
      return handler?.(value, isUnreadable(previous) ? undefined : previous);
    };
    return this.variable.link(filter, { ...options, filters: true });
  }

  override unlink(link: Link): void {
    this.variable.unlink(link);
  }

  /** This member of a value of the variable. */
  within(whole: unknown): unknown {
    const parent = this.#parent;
    const holder = parent instanceof MemberState ? parent.within(whole) : whole;
    if (isUnreadable(holder)) return holder;
    if (parent.rules.key !== undefined) return itemsByKey(parent.rules, holder).get(this.#key);
    return isRecord(holder) ? own(holder, this.#key as string) : undefined;
  }

  /** A value of the variable with this member replaced or, given `undefined`, taken out. */
  wholeWith(member: unknown, whole: unknown): unknown {
    const parent = this.#parent;
    const holder = parent instanceof MemberState ? parent.within(whole) : whole;
    this.#requireRoom(holder, member);
    const members = membersOf(parent.rules, holder);
    if (member === undefined) members.delete(this.#key);
    else members.set(this.#key, member);
    const changed = fromMembers(parent.rules, members);
    return parent instanceof MemberState ? parent.wholeWith(changed, whole) : changed;
  }

  #requireRoom(holder: unknown, member: unknown): void {
    const { name, rules } = this.#parent;
    if (rules.type === 'json' && !isRecord(holder ?? {}))
      throw failure('invalid-value', `${name} is no JSON object now, so setting a member would lose its value`, {
        name,
        details: { rule: 'type', type: 'record' },
      });
    if (rules.key !== undefined && isRecord(member) && !membersOf(rules, [member]).has(this.#key))
      throw failure('invalid-value', `${this.name} must keep its ${rules.key}, which is its key`, {
        name,
        details: { rule: 'key', key: rules.key },
      });
  }
}
