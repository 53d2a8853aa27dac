/** Bounds some work in time. The client's own timeout ends once a command is sent, and a server can hang after that. */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #timer: NodeJS.Timeout;
  readonly #passed: Promise<never>;
  #fail: (reason: Error) => void = () => undefined;

  /** Only work that a caller awaits may keep the process alive. */
  constructor(milliseconds: number, { keepsAlive }: { readonly keepsAlive: boolean }) {
    this.#passed = new Promise((_resolve, reject) => (this.#fail = reject));
    this.#passed.catch(() => undefined);
    this.#timer = setTimeout(() => this.cancel(`no answer within ${milliseconds} ms`), milliseconds);
    if (!keepsAlive) this.#timer.unref();
  }

  /** Takes a command out of the client's queue, so that it is not sent long after it was given up. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  race<T>(work: Promise<T>): Promise<T> {
    return Promise.race([this.#passed, work]);
  }

  cancel(reason: string): void {
    this.clear();
    this.#fail(new Error(reason));
    this.#controller.abort();
  }

  clear(): void {
    clearTimeout(this.#timer);
  }
}
