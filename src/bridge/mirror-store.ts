import type { Claim } from '../core/inspection.js';
import { RESET } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import { Store } from '../core/store.js';
import { ConfigError, failure, problem, type Problem, type ProblemHandler } from '../model/problem.js';
import { identityOf, itemsWithin } from '../schema/identity.js';
import { explain } from '../schema/refusal.js';
import { isCollection } from '../schema/type.js';
import { covers, notWritable } from './access.js';
import { type Base, type Edit, MAX_BODY, type Snapshot, type VariableState } from './messages.js';

/** The sets and resets that the commit under way has made to a variable, in order. A reset's value is `RESET`. */
function editsOf({ sets }: Slot): { value: unknown; persist: boolean }[] {
  if (!sets) return [];
  const edits = [
    { value: sets.unsaved, persist: true },
    { value: sets.transient, persist: false },
  ].filter(({ value }) => value !== undefined);
  return sets.transientAt > sets.unsavedAt ? edits : edits.reverse();
}

function baseOf({ rules }: Slot, from: unknown, to: unknown): Base {
  const places = new Map(itemsWithin(from).map((item, at) => [identityOf(item), at]));
  const origins = itemsWithin(to).map((item) => places.get(identityOf(item)) ?? -1);
  return { value: from === undefined ? undefined : rules.encode(from), origins };
}

/**
 * The inside of a mirror. It shows what the host last said, under its own edits that the host has yet to answer.
 * So an answer to an earlier edit never shows, and once all are answered the two sides are equal.
 */
export class MirrorStore extends Store {
  readonly #write: readonly string[];
  readonly #confirmed = new Map<Slot, readonly Claim[]>();
  /** The last unanswered edit of each variable: its number, and its value or `RESET`. */
  readonly #pending = new Map<Slot, { readonly edit: number; readonly value: unknown }>();
  #edits = 0;
  #ended: Problem | undefined;

  constructor(
    schema: unknown,
    { variables, typed, read, write }: Snapshot,
    send: (edits: readonly Edit[], edit: number) => void,
    onProblem?: ProblemHandler,
  ) {
    super(schema, onProblem);
    const { catalog } = this;
    if (catalog.open === typed) {
      throw failure(
        'invalid-use',
        `the host has ${typed ? 'a schema, so its mirror needs one' : 'no schema, so its mirror can have none'}`,
      );
    }
    if (typed) catalog.keepOnly(new Set(variables.map(({ name }) => name)));
    else catalog.withholds = (name) => typeof name === 'string' && !catalog.lookUp(name) && !covers(read, name);
    this.#write = write;
    this.beforeEdit = (slot, sets) => {
      // The first edit of the commit under way.
      if (editsOf(slot).length === 0) sets.base = slot.value;
    };
    this.follow((slots, areEdits) => {
      if (!areEdits) return;
      const edit = ++this.#edits;
      const edits = slots.flatMap((slot) => this.#take(slot, edit));
      // A commit that fits only without its bases is better taken whole than refused.
      const fits = JSON.stringify(edits).length <= MAX_BODY;
      send(fits ? edits : edits.map((each) => ({ ...each, base: undefined })), edit);
    });
    this.update(variables, 0);
  }

  get hasPending(): boolean {
    return this.#pending.size > 0;
  }

  override set(slot: Slot, value: unknown, persist: boolean): void {
    this.#requireWritable(slot);
    super.set(slot, value, persist);
  }

  override reset(slot: Slot): void {
    this.#requireWritable(slot);
    this.batch(() => {
      const { lockedBy } = slot;
      super.reset(slot);
      slot.lockedBy = lockedBy;
      this.#show(slot);
    });
  }

  override claimsOn(slot: Slot): readonly Claim[] {
    const claims = this.#confirmed.get(slot) ?? [];
    const own = editsOf(slot).at(-1) ?? this.#pending.get(slot);
    if (!own || slot.lockedBy) return claims;
    if (own.value === RESET) return claims.filter(({ resettable }) => !resettable);
    const profiles = claims.filter(({ source }) => source !== 'runtime');
    return [...profiles, { source: 'runtime', value: own.value, resettable: true }];
  }

  /** Takes the host's word as one commit. The edits up to `answered` are in it, or were refused. */
  update(variables: readonly VariableState[], answered: number): void {
    this.scheduler.hold(() => {
      const problems: Problem[] = [];
      const touched = new Set(variables.flatMap((state) => this.#confirm(state, problems) ?? []));
      for (const [slot, { edit }] of this.#pending) {
        if (edit > answered) continue;
        this.#pending.delete(slot);
        touched.add(slot);
      }
      for (const slot of touched) this.#show(slot);
      for (const slot of this.#dropConflicts()) touched.add(slot);
      this.tellFollowers([...touched]);
      for (const found of problems) this.scheduler.report(found);
    });
  }

  /** Rolls back what is unanswered, and refuses all later edits. */
  end(reason: Problem): void {
    this.#ended = reason;
    this.update([], Infinity);
  }

  #requireWritable({ name, rules }: Slot): void {
    if (this.#ended) throw new ConfigError({ ...this.#ended, name });
    if (!covers(this.#write, name, rules.secret)) throw notWritable(name);
  }

  #show(slot: Slot): void {
    slot.assign(this.claimsOn(slot).at(-1)?.value);
  }

  /** Moves a commit's edits of one variable from its runtime layer to the pending ones. */
  #take(slot: Slot, edit: number): Edit[] {
    const { name, rules } = slot;
    const edits = editsOf(slot);
    const from = slot.sets?.base;
    const hasBase = isCollection(rules);
    this.putSets(slot, undefined);
    this.#pending.set(slot, { edit, value: edits.at(-1)?.value });
    return edits.map(({ value, persist }) => {
      if (value === RESET) return { name, reset: true };
      return { name, value: rules.encode(value), persist, base: hasBase ? baseOf(slot, from, value) : undefined };
    });
  }

  /** A mirror's schema may be a part of the host's. Where it is stricter, a value is skipped as a file's would be. */
  #confirm({ name, locked, layers }: VariableState, problems: Problem[]): Slot | undefined {
    const { catalog } = this;
    const slot = catalog.slots.get(name) ?? (catalog.open ? catalog.insert(name) : undefined);
    if (!slot) return undefined;
    const { rules } = slot;
    const claims = layers.flatMap((claim) => {
      try {
        return { ...claim, value: rules.accept(rules.decode(claim.value)) };
      } catch (thrown) {
        const text = `the host's schema differs from the mirror's: ${explain(thrown, name, claim.value, rules.secret)}`;
        problems.push(problem('invalid-value', text, { name }));
        return [];
      }
    });
    this.#confirmed.set(slot, claims);
    const holder = locked ? layers.at(-1) : undefined;
    slot.lockedBy = holder && { name: holder.source, locked, readings: new Map(), saves: () => false };
    return slot;
  }

  /** Stops showing the edits that break a group's check together with the host's news. The host still judges them. */
  #dropConflicts(): Slot[] {
    const dropped: Slot[] = [];
    this.scheduler.tentative = true;
    for (const group of this.hasPending ? this.catalog.checked : []) {
      const edited = group.slots().filter((slot) => this.#pending.has(slot));
      if (edited.length === 0 || !group.violation()) continue;
      for (const slot of edited) {
        this.#pending.delete(slot);
        this.#show(slot);
        dropped.push(slot);
      }
    }
    this.scheduler.tentative = false;
    return dropped;
  }
}
