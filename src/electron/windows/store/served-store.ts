// The main process's side of `windowStore`. It imports only types from conf/, so a manager's app loads none of that.
import { MAX_BODY, type Message } from '../../../bridge/messages.js';
import type { Conf } from '../../../conf/conf.js';
import type { Path } from '../../../conf/paths.js';
import { ConfigError, failure } from '../../../model/problem.js';
import type { PageHost } from '../pages.js';
import { storeMessage, type Thrown, VERSION } from './messages.js';
import { covers } from './reach.js';
import { Rights } from './rights.js';

const PATH_OF: unique symbol = Symbol.for('varistore.pathOf');

export type Store = Conf & { [PATH_OF](key: string): Path };
type Send = (message: Message) => void;

export function isStore(value: unknown): value is Store {
  return PATH_OF in Object(value);
}

/** One count for all stores, as a page may outlast the store that it was first served. */
let revision = 0;

function describe(thrown: unknown): Thrown {
  if (thrown instanceof ConfigError)
    return { problems: thrown.problems.map((each) => ({ ...each, cause: undefined })) };
  const { name, message = String(thrown), code } = Object(thrown) as Thrown;
  return { name, message, code: typeof code === 'string' ? code : undefined };
}

function contentOf({ varistore, body }: Message): unknown {
  if (varistore !== VERSION)
    throw failure('disconnected', `the main process knows only version ${String(VERSION)} of a store's messages`);
  if (typeof body !== 'string') return undefined;
  if (body.length > MAX_BODY)
    throw failure('invalid-value', `a change from a page may have at most ${String(MAX_BODY)} characters as JSON`);
  return JSON.parse(body);
}

export class ServedStore {
  readonly #store: Store;
  readonly #rights: Rights;
  readonly #pages = new Set<Send>();
  /** What the pages have, and the JSON of its items. */
  #last: { readonly text: string; readonly message: Message } | undefined;

  constructor(store: Store, lists: object) {
    this.#store = store;
    this.#rights = new Rights(lists, (key) => store[PATH_OF](key));
  }

  /** The store is listened to only while it has pages. */
  hostOf(send: Send): PageHost {
    this.#pages.add(send);
    this.#store.events.addEventListener('change', this.#changed);
    return {
      greet: (request) => this.#answer(request),
      close: () => {
        this.#pages.delete(send);
        if (this.#pages.size === 0) this.#store.events.removeEventListener('change', this.#changed);
      },
    };
  }

  readonly #changed = (): void => {
    try {
      this.#publish();
    } catch {
      // A file that cannot be read says nothing, until it is mended.
    }
  };

  #answer(request: Message): Message {
    try {
      this.#carryOut(request.type, contentOf(request));
      return this.#publish();
    } catch (thrown) {
      return storeMessage('error', describe(thrown));
    }
  }

  #carryOut(type: unknown, content: unknown): void {
    if (type === 'set' && typeof content === 'object' && content !== null) {
      const items = this.#items();
      for (const key of Object.keys(content)) this.#rights.requireSet(key, items);
      // With no key, nothing has been checked, and the store would still write.
      if (Object.keys(content).length > 0) this.#store.set(content as Record<string, unknown>);
    } else if (type === 'delete' && typeof content === 'string') {
      this.#rights.requireDelete(content, this.#items());
      this.#store.delete(content);
    } else if (type !== 'open') {
      throw failure('invalid-use', 'a store takes no such request');
    }
  }

  #items(): object {
    try {
      return this.#store.store;
    } catch (thrown) {
      if (covers(this.#rights.read, [])) throw thrown;
      // A parser's message may quote what the page must not see.
      const hidden = new Error("the store's file cannot be read; a `get` in the main process tells why");
      throw Object.assign(hidden, { name: describe(thrown).name ?? 'Error' });
    }
  }

  /** Sends the pages what they may read, if that has changed, and gives that message. */
  #publish(): Message {
    const items = this.#rights.visible(this.#items());
    const text = JSON.stringify(items);
    if (text === this.#last?.text) return this.#last.message;
    const isDotted = this.#store[PATH_OF]('a.b').length > 1;
    const message = storeMessage('items', { revision: ++revision, isDotted, read: this.#rights.read, items });
    this.#last = { text, message };
    for (const send of this.#pages) send(message);
    return message;
  }
}
