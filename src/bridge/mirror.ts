import { Configuration } from '../core/configuration.js';
import { fromJson, isRecord } from '../model/data.js';
import { ConfigError, type Problem, type ProblemHandler } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import { disconnected, type Message, message, type Snapshot, type Update, VERSION } from './messages.js';
import { MirrorState } from './mirror-state.js';

/** The options of a mirror. */
export interface MirrorOptions {
  /** Receives the host's refusals, the loss of the host, and handlers' errors. By default each is a line on the console. */
  readonly onProblem?: ProblemHandler;
  /**
   * Called after each update from the host. What `inspect` says can change while no value does, so that no handler runs.
   * @example { onSync: () => (slider.disabled = config.inspect('App.volume').locked) }
   */
  readonly onSync?: () => unknown;
}

/** A mirror's side of the conversation, whatever carries the messages. */
export class Mirror {
  /** It only has to differ from those of the other mirrors on its port. */
  readonly #id = Math.random().toString(36).slice(2);
  readonly #options: MirrorOptions;
  readonly #send: (message: Message) => void;
  readonly #release: () => void;
  #state: MirrorState | undefined;

  /** `release` takes the transport's listeners away. */
  constructor(options: MirrorOptions, send: (message: Message) => void, release: () => void) {
    this.#options = options;
    this.#send = send;
    this.#release = release;
  }

  get hello(): Message {
    return message('hello', this.#id);
  }

  get isOpen(): boolean {
    return this.#state !== undefined;
  }

  /** Whether the host has sent this, and to this mirror. */
  isAddressee({ mirror, type }: Message): boolean {
    return mirror === this.#id && type !== 'hello' && type !== 'edit';
  }

  /** Makes the configuration from the host's answer to `hello`, or throws why there is none. */
  open<S extends Schema | undefined>(schema: S | undefined, answer: Message): Configuration<S> {
    const body = bodyOf(answer);
    if (!body || answer.type !== 'snapshot') throw new ConfigError(reasonIn(body));
    this.#state = new MirrorState(
      schema,
      body as Snapshot,
      (edits, edit) => this.#send(message('edit', this.#id, edits, edit)),
      this.#options.onProblem,
    );
    return new Configuration(schema, { state: this.#state });
  }

  /** Takes any later message. */
  receive(received: Message): void {
    if (!this.#state || !this.isAddressee(received)) return;
    const body = bodyOf(received);
    if (!body || received.type === 'close') {
      this.close(reasonIn(body));
      return;
    }
    const { scheduler } = this.#state;
    this.#state.update(body, Number(received.edit ?? 0));
    for (const found of body.problems ?? []) scheduler.report(found);
    const { onSync } = this.#options;
    if (onSync) scheduler.call('the onSync option', onSync, undefined, undefined);
  }

  /** The values stay readable. It is an error only if edits may have been lost. */
  close(reason: Problem): void {
    const state = this.#state;
    this.#state = undefined;
    this.#release();
    const severity = state?.hasPending ? 'error' : 'warning';
    state?.end(reason);
    state?.scheduler.report({ ...reason, severity });
  }
}

function bodyOf({ varistore, body }: Message): Update | undefined {
  const data = varistore === VERSION && typeof body === 'string' ? fromJson(body) : undefined;
  return isRecord(data) ? data : undefined;
}

function reasonIn(body: Update | undefined): Problem {
  return body?.problems?.[0] ?? disconnected(`the host does not send version ${VERSION} of the messages`);
}
