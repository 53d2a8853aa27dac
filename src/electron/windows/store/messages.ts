// What a page and a served store say to each other. A change of meaning needs a new version.
import { isMessage, type Message } from '../../../bridge/messages.js';
import type { Path } from '../../../conf/paths.js';
import type { Problem } from '../../../model/problem.js';

export const VERSION = 1;
/** In place of a mirror's id, so that no mirror takes these messages for its own. */
const STORE = 'store';

/** The body of a request. Each is answered at once, with `items` or `error`. */
export interface Requests {
  open: null;
  /** Values by key. */
  set: object;
  /** A key. */
  delete: string;
}

/** The body of `items`, which is also sent after each change: all that a page may read. */
export interface Shared {
  /** Grows with each change. An answer overtakes the messages that are under way, and those are then old. */
  readonly revision: number;
  readonly isDotted: boolean;
  readonly read: readonly Path[];
  readonly items: Record<string, unknown>;
}

/** The body of `error`, since an Error loses its class and properties on the way. */
export interface Thrown {
  readonly name?: string;
  readonly message?: string;
  readonly code?: unknown;
  /** Those of a ConfigError. */
  readonly problems?: readonly Problem[];
}

interface Bodies extends Requests {
  items: Shared;
  error: Thrown;
}

export function storeMessage<Type extends keyof Bodies>(type: Type, body: Bodies[Type]): Message {
  return { varistore: VERSION, mirror: STORE, type, body: JSON.stringify(body) };
}

export function isStoreMessage(value: unknown): value is Message {
  return isMessage(value) && value.mirror === STORE;
}
