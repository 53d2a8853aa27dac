import { type Change, replacedUnreadable } from '../../model/change.js';
import { ConfigError, type Problem } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import type { ProfileContext, Written } from '../profile.js';
import { Deadline } from './deadline.js';
import { editFor } from './edit.js';
import { entriesFor } from './fields.js';
import { Follower } from './follower.js';
import { type Link, RemoteHash } from './remote-hash.js';
import { lossTrouble, saveTrouble } from './trouble.js';

const TIMEOUTS_AMONG_RIVALS = 6;
const LONGEST_PAUSE_MS = 64;

/** What one manager was last given. */
interface View {
  readonly fields: ReadonlyMap<string, string>;
  readonly trouble: Problem | undefined;
  readonly hasLoss: boolean;
  entries?: readonly Entry[];
}

/** One hash, as the managers that use its profile see it. */
export class SharedHash {
  readonly #link: Link;
  readonly #remote: RemoteHash;
  readonly #views = new WeakMap<ProfileContext, View>();
  readonly #watchers = new Map<ProfileContext, () => void>();
  #follower: Follower | undefined;

  constructor(link: Link) {
    this.#link = link;
    this.#remote = new RemoteHash(link, {
      flush: () => this.#notify(),
      fellBehind: () => this.#follower?.refresh(),
    });
  }

  fetch(): Promise<void> {
    return this.#inTime((deadline) => this.#remote.read(deadline));
  }

  read(context: ProfileContext): readonly Entry[] {
    const { fields, hasLoss } = this.#remote.replica;
    const last = this.#views.get(context);
    const trouble = this.#follower?.trouble;
    const view: View = { fields, trouble, hasLoss, entries: last?.fields === fields ? last.entries : undefined };
    this.#views.set(context, view);
    if (trouble) context.report(trouble);
    if (hasLoss) context.report(lossTrouble());
    return (view.entries ??= entriesFor(fields, context));
  }

  async write(changes: readonly Change[], context: ProfileContext): Promise<Written> {
    try {
      return await this.#save(changes, context);
    } catch (cause) {
      this.#follower?.refresh();
      throw new ConfigError(saveTrouble(cause));
    } finally {
      // The manager that saves reads by itself.
      this.#notify(context);
    }
  }

  watch(changed: () => void, context: ProfileContext): () => void {
    this.#watchers.set(context, changed);
    this.#follower ??= new Follower(this.#link, this.#remote, () => this.#notify());
    return () => {
      this.#watchers.delete(context);
      if (this.#watchers.size > 0) return;
      this.#follower?.close();
      this.#follower = undefined;
    };
  }

  /** Each try has its own deadline: a rival that came first is no sign that Redis is down. */
  async #save(changes: readonly Change[], context: ProfileContext): Promise<Written> {
    const giveUpAt = performance.now() + this.#link.timeout * TIMEOUTS_AMONG_RIVALS;
    for (let tries = 0; performance.now() < giveUpAt; tries++) {
      const written = await this.#inTime((deadline) => this.#tryToSave(changes, context, deadline));
      if (written) return written;
      // By chance, or the rivals would meet again in the same order.
      const pause = Math.random() * Math.min(2 ** tries, LONGEST_PAUSE_MS);
      if (tries > 0) await new Promise((resolve) => setTimeout(resolve, pause));
    }
    throw new Error('other instances kept changing the same variable for too long');
  }

  /** Gives nothing if the hash has changed in a way that matters to these changes. */
  async #tryToSave(
    changes: readonly Change[],
    context: ProfileContext,
    deadline: Deadline,
  ): Promise<Written | undefined> {
    // The stored spellings must be known, and nothing else keeps an unwatched replica current.
    if (!this.#follower) await this.#remote.read(deadline);
    const { edit, expected, refused, replaced } = editFor(changes, this.#remote.replica.fields, context);
    const isEmpty = edit.set.length === 0 && edit.remove.length === 0;
    if (!isEmpty && !(await this.#remote.save(edit, expected, deadline))) return undefined;
    for (const name of replaced) context.report(replacedUnreadable(name));
    return { refused };
  }

  async #inTime<T>(work: (deadline: Deadline) => Promise<T>): Promise<T> {
    const deadline = new Deadline(this.#link.timeout, { keepsAlive: true });
    try {
      return await work(deadline);
    } finally {
      deadline.clear();
    }
  }

  #notify(except?: ProfileContext): void {
    const { replica } = this.#remote;
    for (const [context, changed] of this.#watchers) {
      const view = this.#views.get(context);
      const isCurrent =
        view?.fields === replica.fields && view.hasLoss === replica.hasLoss && view.trouble === this.#follower?.trouble;
      if (!isCurrent && context !== except) changed();
    }
  }
}
