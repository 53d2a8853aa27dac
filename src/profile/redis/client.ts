// The part of the `redis` package that is used, by structure, so that our declarations do not need its own.

/** A client from `createClient` of the `redis` package. */
export interface RedisClient {
  /** Whether it has been told to connect, and has not been closed. */
  readonly isOpen: boolean;
  /** Whether it is connected now. */
  readonly isReady: boolean;
  /** What it was made with. */
  readonly options?: { readonly socket?: object; readonly keyPrefix?: { toString(): string } };
  /** Sends one command. */
  sendCommand(words: string[], options?: object): Promise<unknown>;
  /** Makes another client for the same server. The methods below are only ever called on that one. */
  duplicate(overrides?: object): RedisClient;
  /** Opens the connection. */
  connect(): Promise<unknown>;
  /** Listens to a channel. */
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  /** Hears of a lost connection. */
  on(event: 'error', listener: (error: unknown) => void): unknown;
  /** Lets the process end while the connection is open. */
  unref(): void;
  /** Closes the connection at once. */
  destroy(): void;
}
