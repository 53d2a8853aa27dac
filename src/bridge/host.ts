import type { Slot } from '../core/slot.js';
import type { Store } from '../core/store.js';
import type { Problem } from '../model/problem.js';
import { type Access, covers } from './access.js';
import { Editor } from './editor.js';
import { disconnected, type Message, message, type VariableState, VERSION } from './messages.js';

const MAX_MIRRORS = 32;
const MAX_ID = 64;

/** The last edit of a mirror that was dealt with, and the last that it was told about. */
interface Progress {
  handled: number;
  answered: number;
}

export function farewell(mirror: unknown, reason: Problem): Message {
  return message('close', mirror, { problems: [reason] });
}

/** The host's side of one port, whatever carries the messages. */
export class Host {
  readonly #store: Store;
  readonly #access: Access;
  readonly #send: (message: Message) => void;
  readonly #editor: Editor;
  /** By their ids, the oldest first. */
  readonly #mirrors = new Map<unknown, Progress>();
  /** What the mirrors know of each variable, as JSON, so that only news is sent. */
  readonly #told = new Map<Slot, string>();
  #unfollow: (() => void) | undefined;

  constructor(store: Store, access: Access, send: (message: Message) => void) {
    this.#store = store;
    this.#access = access;
    this.#send = send;
    this.#editor = new Editor(store, access);
  }

  /** The answer to a hello, if it needs one. From this very moment the mirror is sent every change. */
  greet({ varistore, type, mirror }: Message): Message | undefined {
    if (type !== 'hello' || typeof mirror !== 'string' || mirror.length > MAX_ID) return undefined;
    if (varistore !== VERSION)
      return farewell(mirror, disconnected(`the host knows only version ${VERSION} of the messages`));
    if (this.#mirrors.has(mirror)) return undefined;
    if (this.#mirrors.size === MAX_MIRRORS) {
      this.#dismiss(this.#mirrors.keys().next().value, `${MAX_MIRRORS} newer mirrors use its port`);
    }
    this.#mirrors.set(mirror, { handled: 0, answered: 0 });
    this.#unfollow ??= this.#store.follow((slots) => this.#publish(slots));
    const { slots, open } = this.#store.catalog;
    this.#told.clear();
    return message('snapshot', mirror, { variables: this.#news([...slots.values()]), typed: !open, ...this.#access });
  }

  /** Applies an edit, and answers it. Any other message is dropped. */
  edit({ varistore, type, mirror, edit, body }: Message): void {
    const progress = this.#mirrors.get(mirror);
    if (varistore !== VERSION || type !== 'edit' || !progress || typeof edit !== 'number') return;
    // Noted first, so that the update which the edit causes is its answer too.
    progress.handled = edit;
    const problems = this.#editor.apply(body);
    if (problems.length === 0 && progress.answered === edit) return;
    progress.answered = edit;
    this.#send(message('update', mirror, { problems }, edit));
  }

  /** Lets go of the configuration. With a reason, the mirrors are told. */
  close(reason?: string): void {
    this.#unfollow?.();
    if (reason !== undefined) for (const mirror of this.#mirrors.keys()) this.#dismiss(mirror, reason);
    this.#mirrors.clear();
  }

  #dismiss(mirror: unknown, reason: string): void {
    this.#mirrors.delete(mirror);
    this.#send(farewell(mirror, disconnected(reason)));
  }

  #publish(slots: readonly Slot[]): void {
    const variables = this.#news(slots);
    if (variables.length === 0) return;
    for (const [mirror, progress] of this.#mirrors) {
      progress.answered = progress.handled;
      this.#send(message('update', mirror, { variables }, progress.handled));
    }
  }

  /** The states that the mirrors may see and do not know yet. They count as told from now on. */
  #news(slots: readonly Slot[]): VariableState[] {
    return slots.flatMap((slot) => {
      const { name, rules, lockedBy } = slot;
      if (!covers(this.#access.read, name, rules.secret)) return [];
      const layers = this.#store.claimsOn(slot).map((claim) => ({ ...claim, value: rules.encode(claim.value) }));
      const state = { name, locked: lockedBy !== undefined, layers };
      const json = JSON.stringify(state);
      if (json === this.#told.get(slot)) return [];
      this.#told.set(slot, json);
      return state;
    });
  }
}
