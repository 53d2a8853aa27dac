import { Deadline } from './deadline.js';
import type { Driver, Line } from './clients/driver.js';

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

/** Doubles, and varies, so that a fleet does not come back all at once. */
export function retryDelay(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS) * (0.5 + Math.random() / 2);
}

export interface Listener {
  /** Messages arrive from now on. Earlier ones may have been missed. */
  subscribed(): void;
  message(text: string): void;
  /** An attempt to subscribe has failed. Another will follow. */
  failed(cause: unknown): void;
}

interface Connection {
  readonly line: Line;
  isSubscribed: boolean;
  waiting?: Deadline;
}

/** Listens to a channel on a connection of its own. It reconnects by itself: the client's timers keep a process alive. */
export class Subscription {
  #connection: Connection | undefined;
  #retry: NodeJS.Timeout | undefined;
  #failures = 0;

  constructor(
    private readonly driver: Driver,
    private readonly channel: string,
    private readonly timeout: number,
    private readonly listener: Listener,
  ) {
    this.#start();
  }

  /** A connection that only listens cannot tell silence from a cut line, unless it asks. */
  probe(): void {
    const connection = this.#connection;
    if (connection && !connection.waiting) void this.#await(connection, () => connection.line.ping());
  }

  close(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    clearTimeout(this.#retry);
    connection?.waiting?.clear();
    connection?.line.close();
  }

  #start(): void {
    this.#connect().catch((cause: unknown) => this.listener.failed(cause));
  }

  async #connect(): Promise<void> {
    const line = this.driver.newLine({
      message: (text) => this.listener.message(text),
      lost: (cause) => this.#lose(connection, cause),
    });
    const connection: Connection = (this.#connection = { line, isSubscribed: false });
    await this.#await(connection, () => line.subscribe(this.channel));
    if (this.#connection !== connection) return;
    connection.isSubscribed = true;
    this.#failures = 0;
    this.listener.subscribed();
  }

  async #await(connection: Connection, work: () => Promise<unknown>): Promise<void> {
    const deadline = (connection.waiting = new Deadline(this.timeout, { keepsAlive: false }));
    try {
      await deadline.race(work());
    } catch (cause) {
      this.#lose(connection, cause);
    }
    deadline.clear();
    connection.waiting = undefined;
  }

  #lose(connection: Connection, cause: unknown): void {
    if (this.#connection !== connection) return;
    this.close();
    this.#retry = setTimeout(() => this.#start(), retryDelay(this.#failures++)).unref();
    // One dropped connection is no outage: that takes a failure to get it back.
    if (!connection.isSubscribed) this.listener.failed(cause);
  }
}
