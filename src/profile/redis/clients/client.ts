// The parts of the clients that are used, by structure, so that our declarations do not need their own.

/** A client from `createClient` of version 5 or 6 of the `redis` package. */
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

/** A client from `createClient` of version 4 of the `redis` package, which has `disconnect` for `destroy`. */
export interface Redis4Client extends Omit<RedisClient, 'options' | 'duplicate' | 'destroy'> {
  /** What it was made with. */
  readonly options?: { readonly socket?: object; readonly legacyMode?: boolean };
  /** Makes another client for the same server. */
  duplicate(overrides?: object): Redis4Client;
  /** Closes the connection at once. */
  disconnect(): Promise<unknown>;
}

/** A `Redis` of the `ioredis` package. */
export interface IoredisClient {
  /** How far it has connected. */
  readonly status: string;
  /** What it was made with. */
  readonly options: { readonly keyPrefix?: string | undefined; readonly sentinels?: unknown };
  /** Its socket, which a cluster does not have. */
  readonly stream: { unref(): unknown };
  /** Sends one command. */
  call(command: string, words: string[]): Promise<unknown>;
  /** Opens the connection. */
  connect(): Promise<unknown>;
  /** Makes another client for the same server. The methods below are only ever called on that one. */
  duplicate(overrides?: object): IoredisClient;
  /** Listens to a channel. */
  subscribe(channel: string): Promise<unknown>;
  /** Hears of messages, and of the connection's state. */
  on(event: string, listener: (...details: unknown[]) => void): unknown;
  /** Closes the connection. */
  disconnect(): void;
}

/** A client for one server, from `redis` 4 to 6 or from `ioredis`. */
export type SupportedRedisClient = RedisClient | Redis4Client | IoredisClient;
