import type { Problem } from '../../model/problem.js';
import { Deadline } from './deadline.js';
import type { Link, RemoteHash } from './remote-hash.js';
import { retryDelay, Subscription } from './subscription.js';
import { readTrouble, subscriptionTrouble } from './trouble.js';

/** Follows the hash while some manager watches: by messages, and by reading it wherever they may have been missed. */
export class Follower {
  readonly #subscription: Subscription;
  #readTrouble: Problem | undefined;
  #subscriptionTrouble: Problem | undefined;
  #timer: NodeJS.Timeout | undefined;
  #reading: Deadline | undefined;
  /** Whether the read under way may have been answered before the change that asks for another. */
  #readAgain = false;
  #failures = 0;
  #closed = false;

  constructor(
    private readonly link: Link,
    private readonly hash: RemoteHash,
    private readonly changed: () => void,
  ) {
    this.#subscription = new Subscription(link.driver, link.channel, link.timeout, {
      message: (text) => hash.receive(text),
      subscribed: () => {
        // An outage ends only when the values are current again.
        this.#readTrouble ??= this.#subscriptionTrouble;
        this.#subscriptionTrouble = undefined;
        this.refresh();
      },
      failed: (cause) => {
        this.#subscriptionTrouble = sameOr(this.#subscriptionTrouble, subscriptionTrouble(cause));
        changed();
      },
    });
    this.#checkIn(link.checkEvery);
  }

  /** What keeps the values from being current. It is the same object while it stands. */
  get trouble(): Problem | undefined {
    return this.#readTrouble ?? this.#subscriptionTrouble;
  }

  refresh(): void {
    if (this.#reading) this.#readAgain = true;
    else void this.#read();
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#reading?.cancel('the manager was closed');
    this.#subscription.close();
  }

  async #read(): Promise<void> {
    const { driver, timeout, checkEvery } = this.link;
    const deadline = (this.#reading = new Deadline(timeout, { keepsAlive: false }));
    this.#readAgain = false;
    try {
      if (!driver.isReady) throw new Error(driver.isOpen ? 'the client is reconnecting' : 'the client is closed');
      await this.hash.read(deadline);
      this.#readTrouble = undefined;
      this.#failures = 0;
    } catch (cause) {
      this.#readTrouble = sameOr(this.#readTrouble, readTrouble(cause));
    }
    deadline.clear();
    this.#reading = undefined;
    if (this.#closed) return;
    const pause = this.#readTrouble ? Math.min(retryDelay(this.#failures++), checkEvery) : checkEvery;
    this.#checkIn(pause);
    this.#readIfAsked();
    this.changed();
  }

  #readIfAsked(): void {
    if (this.#readAgain) void this.#read();
  }

  #checkIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#subscription.probe();
      this.refresh();
    }, delay).unref();
  }
}

function sameOr(standing: Problem | undefined, found: Problem): Problem {
  return standing?.message === found.message ? standing : found;
}
