import { addTo, isRecord } from '../model/data.js';
import { levelsOf, MAX_DEPTH } from '../model/limits.js';
import { groupsAround, joinName, offerName, splitName } from '../model/names.js';
import { type ConfigError, failure } from '../model/problem.js';
import { groupRulesOf } from '../schema/group.js';
import { textKind } from '../schema/scalars.js';
import { defineType, type Rules, rulesOf } from '../schema/type.js';
import { Branch } from './branch.js';
import type { Scheduler } from './scheduler.js';
import { Slot } from './slot.js';

/** For new names from code. A profile's may be deeper, by its mount and the numbers of its repeated elements. */
function requireShallowName(name: string): void {
  if (levelsOf(name) <= MAX_DEPTH) return;
  const text = `the name that starts with ${name.slice(0, 40)} is nested deeper than the limit of ${MAX_DEPTH} levels`;
  throw failure('limit-exceeded', text);
}

/** The variables and groups of one configuration, by name. With no schema it grows as names turn up. */
export class Catalog {
  readonly slots = new Map<string, Slot>();
  readonly branches = new Map<string, Branch>();
  /** The groups that have a check, inner ones first. */
  readonly checked: Branch[] = [];
  readonly secrets: Slot[] = [];
  /** With no schema, how code spells the variables that a profile spelled otherwise first. New entries follow code. */
  readonly spellings = new Map<Slot, string>();
  /** Whether there is no schema. */
  readonly open: boolean;
  /** Whether a mirror's host keeps this name from it. */
  withholds: (name: string) => boolean = () => false;
  readonly #scheduler: Scheduler;
  readonly #text = rulesOf(defineType(textKind())) as Rules;
  readonly #named = (name: string): (Slot | Branch)[] =>
    [this.slots, this.branches].flatMap((all) => all.get(name) ?? []);
  /** Variables by lower-case name, made at first need. */
  #folded: Map<string, Slot[]> | undefined;
  #inside: Map<string, Slot[]> | undefined;

  constructor(schema: unknown, scheduler: Scheduler) {
    this.open = schema === undefined;
    this.#scheduler = scheduler;
    this.#declare('', schema ?? {});
    const olds = new Set<string>();
    for (const { name, rules } of this.slots.values()) {
      const taken = rules.renamedFrom.find((old) => this.slots.has(old) || olds.size === olds.add(old).size);
      if (taken === undefined) continue;
      throw failure(
        'invalid-schema',
        `${name} cannot be renamed from ${taken}, which another variable uses; copy the value in a migration`,
        { name },
      );
    }
  }

  /** The variable of this name. With no schema, else the only one that differs in letter case. */
  lookUp(name: string): Slot | undefined {
    const slot = this.slots.get(name);
    if (slot || !this.open || typeof name !== 'string') return slot;
    const alike = this.alike(name);
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** The variable of this name. With no schema it is made if need be. */
  require(name: string): Slot {
    const slot = this.lookUp(name);
    if (slot && slot.name !== name) this.spellings.set(slot, name);
    if (slot) return slot;
    if (!this.open) throw this.unknown(name);
    if (typeof name !== 'string' || name === '') throw failure('invalid-use', 'a name must be a string, and not empty');
    if (this.withholds(name)) throw this.unknown(name);
    requireShallowName(name);
    return this.insert(name);
  }

  requireBranch(name: string): Branch {
    if (this.open && !this.branches.has(name)) requireShallowName(name);
    const branch = this.open ? this.#openBranch(name) : this.branches.get(name);
    if (branch) return branch;
    if (this.withholds(name)) throw this.unknown(name);
    const hint = this.slots.has(name) ? '; it is a variable, so use find' : offerName(name, [...this.branches.keys()]);
    throw failure('unknown-variable', `${name} is not a group of the schema${hint}`, { name });
  }

  unknown(name: unknown): ConfigError {
    if (isRecord(name)) return failure('invalid-use', 'a name must be a string; to set several values, use update');
    const text = String(name);
    if (this.withholds(text)) return failure('forbidden', `${text} is not shared by the host`, { name: text });
    const hint = this.branches.has(text) ? '; it is a group, so use section' : offerName(text, [...this.slots.keys()]);
    return failure('unknown-variable', `${text} is not a variable of the schema${hint}`, { name: text });
  }

  /** Takes out the declared variables that are not `shared`, and the groups that this empties. */
  keepOnly(shared: ReadonlySet<string>): void {
    const gone = new Set<string>();
    for (const [name, slot] of this.slots) {
      if (shared.has(name)) continue;
      gone.add(name);
      this.slots.delete(name);
      slot.branch.remove(slot);
      for (let group = slot.branch; group.parent && group.members.length === 0; group = group.parent) {
        gone.add(group.name);
        this.branches.delete(group.name);
      }
    }
    this.withholds = (name) => gone.has(name);
  }

  /** The variables whose names equal this one but for letter case. */
  alike(name: string): readonly Slot[] {
    if (!this.#folded) {
      this.#folded = new Map();
      for (const slot of this.slots.values()) addTo(this.#folded, slot.name.toLowerCase(), slot);
    }
    return this.#folded.get(name.toLowerCase()) ?? [];
  }

  /** The variables whose names lie inside this one's. */
  inside(name: string): readonly Slot[] {
    if (this.open) return this.branches.get(name)?.slots() ?? [];
    if (!this.#inside) {
      this.#inside = new Map();
      for (const slot of this.slots.values()) {
        for (const group of groupsAround(slot.name)) if (this.slots.has(group)) addTo(this.#inside, group, slot);
      }
    }
    return this.#inside.get(name) ?? [];
  }

  /** Adds a variable to a catalog that has no schema. */
  insert(name: string): Slot {
    const [group, key] = splitName(name);
    const slot = this.#addSlot(name, key, this.#text, this.#openBranch(group));
    if (this.#folded) addTo(this.#folded, name.toLowerCase(), slot);
    return slot;
  }

  #openBranch(name: string): Branch {
    let branch = this.branches.get(name);
    if (!branch) {
      const [group, key] = splitName(name);
      const parent = this.#openBranch(group);
      branch = new Branch(name, this.#scheduler, { parent, named: this.#named });
      parent.members.push({ key, member: branch });
      this.branches.set(name, branch);
    }
    return branch;
  }

  #addSlot(name: string, key: string, rules: Rules, branch: Branch): Slot {
    const slot = new Slot(name, rules, branch);
    branch.members.push({ key, member: slot });
    this.slots.set(name, slot);
    if (rules.secret) this.secrets.push(slot);
    return slot;
  }

  #declare(name: string, group: unknown, parent?: Branch): Branch {
    const { children, check } = groupRulesOf(group);
    if (!isRecord(children) || rulesOf(children)) {
      const what =
        name === '' ? 'the schema must be an object of types and groups' : `${name} must be a type or a group`;
      throw failure('invalid-schema', `${what}, such as { port: v.integer() }`, { name });
    }
    const branch = new Branch(name, this.#scheduler, { parent, check, named: this.open ? this.#named : undefined });
    this.branches.set(name, branch);
    for (const [key, child] of Object.entries(children)) {
      const inner = joinName(name, key);
      const rules = rulesOf(child);
      if (key === '' || (rules ? this.slots : this.branches).has(inner)) {
        throw failure('invalid-schema', `the name "${inner}" is empty or declared twice`, { name: inner });
      }
      if (rules) this.#addSlot(inner, key, rules, branch);
      else branch.members.push({ key, member: this.#declare(inner, child, branch) });
    }
    if (check) this.checked.push(branch);
    return branch;
  }
}
