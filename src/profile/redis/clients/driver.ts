// What the profile needs of a client, whichever package that is from.
import { setTimeout as sleep } from 'node:timers/promises';

const READY_CHECK_MS = 10;

export interface LineListener {
  message(text: string): void;
  lost(cause: unknown): void;
}

/** A connection of our own, for listening. It never reconnects, and keeps no process alive. */
export interface Line {
  /** Connects first. */
  subscribe(channel: string): Promise<void>;
  ping(): Promise<unknown>;
  close(): void;
}

export interface Driver {
  /** Whether the client is connected, or trying to be. */
  readonly isOpen: boolean;
  readonly isReady: boolean;
  /** What the client's own commands put before a key. */
  readonly keyPrefix: string;
  /** Whether `send` does so too. */
  readonly prefixesKeys: boolean;
  /** Replies are text, and a map is a flat list. A command that has not been sent when the signal aborts never is. */
  send(words: string[], signal: AbortSignal): Promise<unknown>;
  newLine(listener: LineListener): Line;
}

/** For a client that would queue a command while it reconnects, and send it long after it was given up. */
export async function whenReady(driver: Driver, signal: AbortSignal): Promise<void> {
  // Whether to keep the process alive is for the deadline behind the signal to say.
  while (driver.isOpen && !driver.isReady) await sleep(READY_CHECK_MS, undefined, { signal, ref: false });
}
