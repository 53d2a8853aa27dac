import { Deadline } from './deadline.js';
import type { Driver } from './clients/driver.js';
import { HeldSteps } from './held-steps.js';
import {
  type Edit,
  type Expected,
  outcomeOf,
  type Revision,
  REVISION_FIELD,
  revisionOf,
  saveCommand,
  snapshotOf,
  stepOf,
} from './layout.js';
import { Replica } from './replica.js';

export interface Link {
  readonly driver: Driver;
  /** As the driver's commands take it. */
  readonly key: string;
  readonly channel: string;
  readonly timeout: number;
  readonly checkEvery: number;
}

export interface Observer {
  /**
   * Called before the replica changes, and after a published step. No state may go unseen: were another's save to
   * undo ours before the manager had read ours, it would find no edit, and keep its own value.
   */
  flush(): void;
  /** A message could not be applied, so the whole hash must be read. */
  fellBehind(): void;
}

/** Keeps a replica in step with the hash, by reads, saves and published steps. */
export class RemoteHash {
  readonly replica = new Replica();
  /** Replies and messages come on different connections. Messages wait for replies, or a reply could undo them. */
  #pending = 0;
  readonly #inbox: string[] = [];
  readonly #held = new HeldSteps();
  /** The revision that our database was found to hold, while the steps to it are on their way. */
  #awaited: Revision | undefined;

  constructor(
    private readonly link: Link,
    private readonly observer: Observer,
  ) {}

  read(deadline: Deadline): Promise<void> {
    return this.#exchange(['HGETALL', this.link.key], deadline, (reply) => {
      this.#dropHeld();
      this.replica.take(snapshotOf(reply as string[]));
    });
  }

  /** Gives false if the hash is not the one that the replica knew. Nothing is stored then, and the replica knows now. */
  save(edit: Edit, expected: readonly Expected[], deadline: Deadline): Promise<boolean> {
    const { replica } = this;
    const { loss } = replica;
    return this.#exchange(saveCommand(this.link.key, replica.revision, edit, expected, loss), deadline, (reply) => {
      this.#dropHeld();
      const { stored, now } = outcomeOf(reply);
      if (!('fields' in now)) replica.advance(edit, now);
      else if (stored) replica.takeMended(now);
      else replica.take(now);
      return stored;
    });
  }

  receive(message: string): void {
    this.#inbox.push(message);
    this.#drain();
  }

  async #exchange<T>(words: string[], deadline: Deadline, take: (reply: unknown) => T): Promise<T> {
    this.#pending++;
    try {
      const reply = await deadline.race(this.link.driver.send(words, deadline.signal));
      this.observer.flush();
      return take(reply);
    } finally {
      this.#pending--;
      this.#drain();
    }
  }

  #drain(): void {
    while (this.#pending === 0 && this.#inbox.length > 0) {
      const step = stepOf(this.#inbox.shift() ?? '');
      if (!step) this.#fallBehind();
      else if (!this.replica.includes(step.to)) this.#held.add(step);
      if (this.#awaited) this.#catchUp(this.#awaited);
    }
    if (this.#pending === 0 && !this.#held.isEmpty && !this.#awaited) void this.#confirm();
  }

  /** Asks our own database for its revision, which tells which of the held steps were made there. */
  async #confirm(): Promise<void> {
    const deadline = new Deadline(this.link.timeout, { keepsAlive: false });
    this.#pending++;
    try {
      const reply = await deadline.race(
        this.link.driver.send(['HGET', this.link.key, REVISION_FIELD], deadline.signal),
      );
      this.#catchUp(revisionOf(typeof reply === 'string' ? reply : ''));
    } catch {
      // The read reports what is wrong, or does the job where an ACL allows only HGETALL.
      this.#fallBehind();
    }
    deadline.clear();
    this.#pending--;
    this.#drain();
  }

  #catchUp(stored: Revision): void {
    const { replica, observer } = this;
    if (this.#held.isAwaiting(replica.revision, stored)) {
      this.#awaited = stored;
      return;
    }
    const steps = this.#held.between(replica.revision, stored);
    if (steps) this.#dropHeld();
    else this.#fallBehind();
    for (const step of steps ?? []) {
      observer.flush();
      replica.advance(step, step.to);
      observer.flush();
    }
  }

  #fallBehind(): void {
    this.#dropHeld();
    this.observer.fellBehind();
  }

  /** Held steps were published before any command that is under way was sent, so its reply covers them. */
  #dropHeld(): void {
    this.#held.clear();
    this.#awaited = undefined;
  }
}
