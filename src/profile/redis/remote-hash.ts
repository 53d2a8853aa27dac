import type { RedisClient } from './client.js';
import type { Deadline } from './deadline.js';
import { type Edit, type Expected, outcomeOf, saveCommand, snapshotOf, stepOf } from './layout.js';
import { Replica } from './replica.js';

/** Replies as text, and a map as a flat list in both protocols, whatever the user's client is set to. */
const TYPE_MAPPING = { ['%'.charCodeAt(0)]: Array };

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

  constructor(
    private readonly client: RedisClient,
    private readonly key: string,
    private readonly observer: Observer,
  ) {}

  read(deadline: Deadline): Promise<void> {
    return this.#exchange(['HGETALL', this.key], deadline, (reply) => {
      this.replica.take(snapshotOf(reply as string[]));
    });
  }

  /** Gives false if the hash is not the one that the replica knew. Nothing is stored then, and the replica knows now. */
  save(edit: Edit, expected: readonly Expected[], deadline: Deadline): Promise<boolean> {
    const { replica } = this;
    const { loss } = replica;
    return this.#exchange(saveCommand(this.key, replica.revision, edit, expected, loss), deadline, (reply) => {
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
      const options = { abortSignal: deadline.signal, timeout: undefined, asap: false, typeMapping: TYPE_MAPPING };
      const reply = await deadline.race(this.client.sendCommand(words, options));
      this.observer.flush();
      return take(reply);
    } finally {
      this.#pending--;
      this.#drain();
    }
  }

  #drain(): void {
    const { replica, observer } = this;
    while (this.#pending === 0 && this.#inbox.length > 0) {
      const step = stepOf(this.#inbox.shift() ?? '');
      if (step?.from === replica.revision.text) {
        observer.flush();
        replica.advance(step, step.to);
        observer.flush();
      } else if (!step || !replica.includes(step.to)) observer.fellBehind();
    }
  }
}
