// A page's copy of what it may read of a store. It decides nothing: each change is asked of the main process.
import { isMessage, type Message } from '../../../bridge/messages.js';
import { type Path, pathOf, valueAt } from '../../../conf/paths.js';
import { asItems, copy, entriesToSet, requireCallback, requireStorable } from '../../../conf/values.js';
import { sameData } from '../../../model/data.js';
import { ConfigError, failure } from '../../../model/problem.js';
import type { Gateway } from '../channels.js';
import { isStoreMessage, type Shared, storeMessage, type Thrown } from './messages.js';
import { touches } from './reach.js';

type Callback = (newValue: unknown, oldValue: unknown) => void;

function errorOf({ problems, name = 'Error', message, code }: Thrown): Error {
  if (problems) return new ConfigError(problems);
  const Kind = [TypeError, SyntaxError, RangeError].find((kind) => kind.name === name) ?? Error;
  return Object.assign(new Kind(message), Kind.name !== name && { name }, code !== undefined && { code });
}

export class PageStore {
  readonly #gateway: Gateway;
  /** As in the store, a callback that throws stops neither the others nor the `set`. */
  readonly #events = new EventTarget();
  #shared: Shared = { revision: 0, isDotted: true, read: [], items: {} };

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
    gateway.listen((received) => {
      if (isStoreMessage(received) && received.type === 'items') this.#take(received);
    });
  }

  /** Vue puts no Proxy around a tagged object. One would hide the private fields. */
  get [Symbol.toStringTag](): string {
    return 'WindowStore';
  }

  open(): void {
    this.#ask(storeMessage('open', null));
  }

  get(key: string, defaultValue?: unknown): unknown {
    const value = valueAt(this.#shared.items, this.#readablePath(key));
    return value === undefined ? defaultValue : copy(value);
  }

  has(key: string): boolean {
    const path = pathOf(key, this.#shared);
    return touches(this.#shared.read, path) && valueAt(this.#shared.items, path) !== undefined;
  }

  set(key: unknown, value?: unknown): void {
    const entries = entriesToSet(key, value);
    // Here, since JSON would drop such a value without a word.
    for (const [name, given] of entries) requireStorable(name, given, { takesBigInt: false });
    this.#ask(storeMessage('set', Object.fromEntries(entries)));
  }

  delete(key: string): void {
    pathOf(key, this.#shared);
    this.#ask(storeMessage('delete', key));
  }

  onDidChange(key: string, callback: Callback): () => void {
    const path = this.#readablePath(key);
    return this.#follow(() => copy(valueAt(this.#shared.items, path)), callback);
  }

  onDidAnyChange(callback: Callback): () => void {
    return this.#follow(() => asItems(copy(this.#shared.items)), callback);
  }

  #readablePath(key: string): Path {
    const path = pathOf(key, this.#shared);
    if (touches(this.#shared.read, path)) return path;
    throw failure('forbidden', `${key} may not be read from here; the host's read option does not list it`, {
      name: key,
    });
  }

  #follow(read: () => unknown, callback: Callback): () => void {
    requireCallback(callback);
    let last = read();
    const listener = (): void => {
      const before = last;
      last = read();
      if (!sameData(last, before)) callback.call(this, read(), before);
    };
    this.#events.addEventListener('change', listener);
    return () => this.#events.removeEventListener('change', listener);
  }

  #ask(request: Message): void {
    const answer = this.#gateway.hello(request);
    if (!isMessage(answer)) throw failure('disconnected', 'the main process serves no store; call serveWindows(store)');
    // A page that is not served gets the bridge's `close`, whose problems are read alike.
    if (answer.type !== 'items') throw errorOf(JSON.parse(answer.body as string) as Thrown);
    this.#take(answer);
  }

  #take({ body }: Message): void {
    const shared = JSON.parse(body as string) as Shared;
    if (shared.revision <= this.#shared.revision) return;
    this.#shared = shared;
    this.#events.dispatchEvent(new Event('change'));
  }
}
