import { addTo, isRecord } from '../model/data.js';
import { levelsOf, MAX_DEPTH } from '../model/limits.js';
import { groupsAround, joinName, offerName, splitName } from '../model/names.js';
import { type ConfigError, failure } from '../model/problem.js';
import { groupRulesOf } from '../schema/group.js';
import { literalOf, textKind } from '../schema/kinds/scalars.js';
import { defineType, type Rules, rulesOf } from '../schema/type.js';
import { type SectionOptions, SectionState } from './section-state.js';
import type { ObservableState } from './dispatch/observable-state.js';
import type { Scheduler } from './dispatch/scheduler.js';
import { VariableState } from './variable-state.js';

/** For new names from code. A profile's may be deeper, by its mount and the numbers of its repeated elements. */
function requireShallowName(name: string): void {
  if (levelsOf(name) <= MAX_DEPTH) return;
  const text = `the name that starts with ${name.slice(0, 40)} is nested deeper than the limit of ${MAX_DEPTH} levels`;
  throw failure('limit-exceeded', text);
}

function keyIn(group: SectionState, name: string): string {
  return group.name === '' ? name : name.slice(group.name.length + 1);
}

/** The variables and groups of one configuration, by name. With no schema it grows as names turn up. */
export class Catalog {
  readonly variables = new Map<string, VariableState>();
  readonly sections = new Map<string, SectionState>();
  /** The groups that have a check, inner ones first. */
  checked: SectionState[] = [];
  /** Those of ended extensions too, as the files still hold them. */
  secrets: VariableState[] = [];
  /** The variables that have old names. */
  readonly renamed = new Set<VariableState>();
  /** The variables that `extend` has added. */
  readonly added = new WeakSet<VariableState>();
  /** By name, the variables of ended extensions that had sets still to be saved. */
  readonly departed = new Map<string, VariableState>();
  /** How many schemas declare each group. One that none does lasts only while it has members. */
  readonly declared = new Map<SectionState, number>();
  /** The catalogs of the schemas that `extend` has added. */
  readonly extensions = new Set<Catalog>();
  /** The names that have been declared at some time, in lower case, if their variable has since been removed. */
  readonly former = new Set<string>();
  /** With no schema, how code spells the variables that a profile spelled otherwise first. New entries follow code. */
  readonly spellings = new Map<VariableState, string>();
  /** With no schema, the Variables and Sections that the program was given. While it holds one, its name stays. */
  readonly handedOut = new WeakMap<ObservableState, WeakRef<object>>();
  /** Called for each variable that is forgotten as unused, or leaves with its extension. */
  onForget: ((variable: VariableState) => void) | undefined;
  readonly isSchemaless: boolean;
  /** Counts up whenever declared variables come or go. */
  version = 0;
  /** The variables and groups of a mirror's schema that its host has not shared, or did not at first. */
  readonly withheld = new Set<string>();
  /** Whether a mirror's host keeps this name from it. */
  withholds = (name: string): boolean => this.withheld.has(name) && !this.variables.has(name);
  readonly #scheduler: Scheduler;
  readonly #text = rulesOf(defineType(textKind())) as Rules;
  readonly #named = (name: string): (VariableState | SectionState)[] =>
    [this.variables, this.sections].flatMap((all) => all.get(name) ?? []);
  /** Variables by lower-case name, made at first need. */
  #folded: Map<string, VariableState[]> | undefined;
  #inside: Map<string, VariableState[]> | undefined;

  constructor(schema: unknown, scheduler: Scheduler) {
    this.isSchemaless = schema === undefined;
    this.#scheduler = scheduler;
    this.#declare('', schema === undefined ? {} : schema);
    if (this.isSchemaless) this.declared.clear();
    const olds = new Set<string>();
    for (const { name, rules } of this.variables.values()) {
      const taken = rules.renamedFrom.find((old) => this.variables.has(old) || olds.size === olds.add(old).size);
      if (taken === undefined) continue;
      throw failure(
        'invalid-schema',
        `${name} cannot be renamed from ${taken}, which another variable uses; copy the value in a migration`,
        { name },
      );
    }
  }

  /** The variable of this name. With no schema, else the only one that differs in letter case. */
  lookUp(name: string): VariableState | undefined {
    const variable = this.variables.get(name);
    if (variable || !this.isSchemaless || typeof name !== 'string') return variable;
    const alike = this.alike(name);
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** The variable of this name. With no schema it is made if need be. */
  require(name: string): VariableState {
    const variable = this.lookUp(name);
    if (variable && variable.name !== name) this.spellings.set(variable, name);
    if (variable) return variable;
    if (!this.isSchemaless) throw this.unknown(name);
    if (typeof name !== 'string' || name === '') throw failure('invalid-use', 'a name must be a string, and not empty');
    if (this.withholds(name)) throw this.unknown(name);
    requireShallowName(name);
    return this.insert(name);
  }

  requireSection(name: string): SectionState {
    if (this.isSchemaless && !this.sections.has(name)) requireShallowName(name);
    const section = this.isSchemaless ? this.#openSection(name) : this.sections.get(name);
    if (section) return section;
    if (this.withholds(name)) throw this.unknown(name);
    const hint = this.variables.has(name)
      ? '; it is a variable, so use find'
      : offerName(name, [...this.sections.keys()]);
    throw failure('unknown-variable', `${name} is not a group of the schema${hint}`, { name });
  }

  unknown(name: unknown): ConfigError {
    if (isRecord(name)) return failure('invalid-use', 'a name must be a string; to set several values, use update');
    const text = String(name);
    if (this.withholds(text)) return failure('forbidden', `${text} is not shared by the host`, { name: text });
    const hint = this.sections.has(text)
      ? '; it is a group, so use section'
      : offerName(text, [...this.variables.keys()]);
    return failure('unknown-variable', `${text} is not a variable of the schema${hint}`, { name: text });
  }

  /** Whether it is one of the texts that a catalog with no schema makes as names turn up. */
  isUntyped({ rules }: VariableState): boolean {
    return rules === this.#text;
  }

  /** Whether it counts among the names. A text that was only asked for does not. */
  isListed(variable: VariableState): boolean {
    return variable.value !== undefined || !this.isUntyped(variable);
  }

  /** The declared variable that has this name, or whose name it lies in. */
  typedAround(name: string): VariableState | undefined {
    const around = [name, ...groupsAround(name)].flatMap((each) => this.alike(each));
    return around.find((variable) => !this.isUntyped(variable));
  }

  /** The variables whose names equal this one but for letter case. */
  alike(name: string): readonly VariableState[] {
    if (!this.#folded) {
      this.#folded = new Map();
      for (const variable of this.variables.values()) addTo(this.#folded, variable.name.toLowerCase(), variable);
    }
    return this.#folded.get(name.toLowerCase()) ?? [];
  }

  /** The variables whose names lie inside this one's. */
  inside(name: string): readonly VariableState[] {
    if (this.isSchemaless) return this.sections.get(name)?.variables() ?? [];
    if (!this.#inside) {
      this.#inside = new Map();
      for (const variable of this.variables.values()) {
        for (const group of groupsAround(variable.name))
          if (this.variables.has(group)) addTo(this.#inside, group, variable);
      }
    }
    return this.#inside.get(name) ?? [];
  }

  /** With no schema: the number or boolean that this value of a variable was set as, if it was set as one. */
  literalOf({ runtime }: VariableState, value: unknown): number | boolean | undefined {
    return this.isSchemaless && runtime?.isLiteral && typeof value === 'string' ? literalOf(value) : undefined;
  }

  /** Adds a variable to a catalog that has no schema. */
  insert(name: string): VariableState {
    return this.addVariable(name, this.#text, this.#openSection(splitName(name)[0]));
  }

  /** To be called when declared variables have come or gone. */
  changed(): void {
    this.version++;
    this.#inside = undefined;
  }

  addVariable(name: string, rules: Rules, section: SectionState): VariableState {
    const variable = new VariableState(name, rules, section);
    section.members.push({ key: keyIn(section, name), member: variable });
    this.variables.set(name, variable);
    if (this.#folded) addTo(this.#folded, name.toLowerCase(), variable);
    if (rules.secret) this.secrets.push(variable);
    if (rules.renamedFrom.length > 0) this.renamed.add(variable);
    return variable;
  }

  /** The caller takes it out of its group. */
  removeVariable(variable: VariableState): void {
    const { name } = variable;
    if (this.variables.get(name) !== variable) return;
    const twins = this.alike(name).filter((other) => other !== variable);
    if (twins.length > 0) this.#folded?.set(name.toLowerCase(), twins);
    else this.#folded?.delete(name.toLowerCase());
    this.variables.delete(name);
    this.renamed.delete(variable);
    this.spellings.delete(variable);
  }

  addSection(name: string, options: Omit<SectionOptions, 'named'>): SectionState {
    const named = this.isSchemaless ? this.#named : undefined;
    const section = new SectionState(name, this.#scheduler, { ...options, named });
    options.parent?.members.push({ key: keyIn(options.parent, name), member: section });
    this.sections.set(name, section);
    return section;
  }

  #openSection(name: string): SectionState {
    return this.sections.get(name) ?? this.addSection(name, { parent: this.#openSection(splitName(name)[0]) });
  }

  #declare(name: string, group: unknown, parent?: SectionState): void {
    const { children, check, heading } = groupRulesOf(group);
    if (!isRecord(children) || rulesOf(children)) {
      const what =
        name === '' ? 'the schema must be an object of types and groups' : `${name} must be a type or a group`;
      throw failure('invalid-schema', `${what}, such as { port: v.integer() }`, { name });
    }
    const section = this.addSection(name, { parent, check, heading });
    this.declared.set(section, 1);
    for (const [key, child] of Object.entries(children)) {
      const inner = joinName(name, key);
      const rules = rulesOf(child);
      if (key === '' || (rules ? this.variables : this.sections).has(inner)) {
        throw failure('invalid-schema', `the name "${inner}" is empty or declared twice`, { name: inner });
      }
      if (rules) this.addVariable(inner, rules, section);
      else this.#declare(inner, child, section);
    }
    if (check) this.checked.push(section);
  }
}
