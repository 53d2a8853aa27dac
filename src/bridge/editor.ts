// A mirror's edits on their way into the host. Nothing in them is trusted, and no refusal tells what is withheld.
import type { VariableState } from '../core/variable-state.js';
import type { ConfigurationState } from '../core/configuration-state.js';
import { MemberState } from '../core/member-state.js';
import { PublicMember } from '../core/variable.js';
import { firstGiven, fromJson, isList, isRecord } from '../model/data.js';
import { MAX_DEPTH } from '../model/limits.js';
import { ConfigError, failure, problem, type Problem } from '../model/problem.js';
import { inheritIdentity, itemsWithin } from '../schema/parts/identity.js';
import { traceItems } from '../schema/parts/lineage.js';
import { applyChanges } from '../schema/parts/members.js';
import { detailsOf, explain } from '../schema/refusal.js';
import { type Access, covers, notWritable } from './access.js';
import { type Base, type Edit, MAX_BODY } from './messages.js';

const MAX_NAME = 1024;
/** Each edit of a member checks the whole value, so more than these are made as one. */
const MAX_MEMBERS = 32;
/** With no schema a set can add a variable, which stays in memory for good. */
const MAX_NEW_NAMES = 10_000;

function isEdit(edit: unknown): edit is Edit {
  if (!isRecord(edit) || typeof edit.name !== 'string' || edit.name === '') return false;
  if (edit.profile !== undefined && typeof edit.profile !== 'string') return false;
  return edit.reset === undefined ? 'value' in edit && typeof edit.persist === 'boolean' : edit.reset === true;
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => isDeeperThan(levels - 1, part));
}

function isTooDeep(edit: Edit): boolean {
  return !edit.reset && (isDeeperThan(MAX_DEPTH, edit.value) || isDeeperThan(MAX_DEPTH + 1, edit.base));
}

function editsIn(body: unknown): readonly Edit[] {
  if (typeof body === 'string' && body.length > MAX_BODY) {
    throw failure('limit-exceeded', `a commit from a mirror is longer than the limit of ${MAX_BODY} characters`);
  }
  const edits: unknown = typeof body === 'string' && fromJson(body);
  if (!isList(edits) || !edits.every(isEdit)) throw failure('invalid-use', 'a message from a mirror is malformed');
  for (const edit of edits) {
    if (edit.name.length > MAX_NAME) {
      throw failure('limit-exceeded', `a name from a mirror is longer than the limit of ${MAX_NAME} characters`);
    }
    if (edit.name.split('.').length > MAX_DEPTH || isTooDeep(edit)) {
      const { name } = edit;
      throw failure('limit-exceeded', `${name} is nested deeper than the limit of ${MAX_DEPTH} levels`, { name });
    }
  }
  return edits;
}

function decoded({ name, rules }: VariableState, data: unknown): unknown {
  try {
    return rules.decode(data);
  } catch (thrown) {
    throw failure('invalid-value', explain(thrown, name, data, rules.secret), {
      name,
      details: detailsOf(thrown, rules.secret),
    });
  }
}

/** A mirror's value before and after, in which each item is known as the one in the host's value that it was. */
function withIdentities(
  { rules }: VariableState,
  given: unknown,
  { base, current }: { readonly base: Base | undefined; readonly current: unknown },
): Record<'from' | 'to', unknown> {
  const from = base?.value === undefined ? undefined : rules.accept(rules.decode(base.value));
  const to = rules.accept(given);
  const olds = itemsWithin(from);
  traceItems(rules, current, from);
  itemsWithin(to).forEach((item, at) => inheritIdentity(item, olds[Number(base?.origins[at])]));
  return { from, to };
}

/** What the mirror changed, made to the host's value. Where that cannot be done, its value is taken whole. */
function rebased(variable: VariableState, current: unknown, given: unknown, base: Base | undefined): unknown {
  if (!base) return given;
  try {
    const { from, to } = withIdentities(variable, given, { base, current });
    return firstGiven(applyChanges(variable.rules, { from, to, byField: base.byField === true }, current), to);
  } catch {
    return given;
  }
}

/** Applies the edits that come through one port. */
export class Editor {
  readonly #state: ConfigurationState;
  readonly #access: Access;
  #newNames = 0;

  constructor(state: ConfigurationState, access: Access) {
    this.#state = state;
    this.#access = access;
  }

  /** Applies all the edits in a message's body as one commit, or none. Returns why not. */
  apply(body: unknown): Problem[] {
    const state = this.#state;
    try {
      const edits = editsIn(body);
      state.batch(() => {
        for (const edit of edits) this.#make(edit);
      });
      return [];
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      return thrown.problems.map((found) => this.#forMirror(found));
    }
  }

  #make(edit: Edit): void {
    const state = this.#state;
    const variable = this.#writable(edit.name);
    const { profile } = edit;
    if (edit.reset) {
      state.reset(variable, { from: profile });
      return;
    }
    const byField = edit.base?.byField === true;
    if (byField && edit.persist && this.#editMembers(variable, edit)) return;
    const isOfLayer = profile !== undefined && (byField || !variable.rules.merge);
    const current = isOfLayer ? state.choose(variable, profile).value : variable.value;
    const value = rebased(variable, current, decoded(variable, edit.value), edit.base);
    state.set(variable, value, { persist: edit.persist, byField, to: profile });
  }

  /** Makes the mirror's edits of members as code here would. Returns false if it names none that fit. */
  #editMembers(variable: VariableState, { value, base, profile }: Edit & { reset?: undefined }): boolean {
    const members: unknown = base?.members;
    if (!isList(members) || members.length === 0 || members.length > MAX_MEMBERS) return false;
    const state = this.#state;
    try {
      const whole = withIdentities(variable, decoded(variable, value), { base, current: variable.value }).to;
      state.batch(() => {
        for (const { keys, isReset } of members as NonNullable<Base['members']>) {
          const member = keys
            .slice(0, MAX_DEPTH)
            .reduce<VariableState | MemberState>((parent, key) => new MemberState(parent, key), variable);
          if (!(member instanceof MemberState)) throw new Error('no member is named');
          const now = member.within(whole);
          if (isReset || now === undefined) new PublicMember(state, member).reset({ from: profile });
          else new PublicMember(state, member).set(now, { to: profile });
        }
      });
      return true;
    } catch {
      // Then the value as a whole is judged, which gives the usual problems.
      return false;
    }
  }

  /** An unknown name gets the same answer as a withheld one. */
  #writable(name: string): VariableState {
    const { catalog } = this.#state;
    const variable = catalog.lookUp(name);
    const isListed = (list: ReadonlySet<string>): boolean =>
      covers(list, variable?.name ?? name, variable?.rules.secret);
    if (!(variable || catalog.isSchemaless) || !isListed(this.#access.read) || !isListed(this.#access.write))
      throw notWritable(name);
    if (!variable && ++this.#newNames > MAX_NEW_NAMES) {
      throw failure('limit-exceeded', `${name} is past the limit of ${MAX_NEW_NAMES} new names from a port`, { name });
    }
    return variable ?? catalog.insert(name);
  }

  #forMirror({ code, severity, message, name, profile, details }: Problem): Problem {
    const { catalog } = this.#state;
    const group = code === 'invalid-value' && name !== undefined ? catalog.sections.get(name) : undefined;
    // A group's problem quotes its values, and its check may have put any of them in its message.
    if (
      group?.check &&
      group.variables().some((variable) => !covers(this.#access.read, variable.name, variable.rules.secret))
    ) {
      return problem(code, `the group ${name} failed its check, which involves values that are not shared`, {
        name,
        details: { rule: 'check' },
      });
    }
    // Where a group's values are quoted, secrets are masked in them, and a mask in what the mirror sent confirms a guess.
    return {
      code,
      severity,
      message: group?.check ? message.replace(/ \(found .*/s, '') : message,
      name,
      profile,
      details,
    };
  }
}
