import { isThenable } from '../../model/data.js';
import { groupsAround } from '../../model/names.js';
import { messageOf, problem, type ProblemHandler } from '../../model/problem.js';
import { scrub } from '../../model/secrets.js';
import { isUnreadable, type Link, type Dispatchable } from './link.js';

const MAX_ROUNDS = 100;

/** Calls handlers, round after round, until no change is left. No handler is ever called from inside another. */
export class Scheduler {
  /** Counts rounds for good. */
  round = 0;
  /** Whether values may yet be rolled back. */
  tentative = false;
  /** Told of each round's observables before its handlers run. What it returns is called after them. */
  onRound: ((observables: readonly Dispatchable[]) => () => void) | undefined;
  #first: Dispatchable | undefined;
  #last: Dispatchable | undefined;
  /** How many batches, handlers and rounds under way keep the queue waiting. */
  #holds = 0;
  /** How many promises of handlers have yet to settle. */
  #pending = 0;
  /** The secrets that those handlers may have seen. They are kept by their JSON, so that each is here once. */
  readonly #seenSecrets = new Map<string, unknown>();

  constructor(
    readonly report: ProblemHandler,
    /** The values that must not be quoted. */
    readonly secrets: () => readonly unknown[],
  ) {}

  enqueue(observable: Dispatchable): void {
    if (observable.queued) return;
    observable.queued = true;
    if (this.#last) this.#last.nextQueued = observable;
    else this.#first = observable;
    this.#last = observable;
  }

  /** Keeps the queue waiting while `run` runs, then works it off. */
  hold<T>(run: () => T): T {
    this.#holds++;
    try {
      return run();
    } finally {
      this.#holds--;
      this.flush();
    }
  }

  flush(): void {
    if (this.#holds > 0) return;
    this.#holds++;
    try {
      if (this.#first) this.#runRound(this.#first);
      if (this.#first) this.#runFurtherRounds();
    } finally {
      this.#holds--;
    }
  }

  /** Calls a user's function, and reports what it throws or rejects with. */
  call<A, B>(name: string, handler: (a: A, b: B) => unknown, a: A, b: B): void {
    try {
      const result = handler(a, b);
      if (result !== undefined) this.#follow(name, result);
    } catch (thrown) {
      this.#fail(name, thrown);
    }
  }

  #follow(name: string, result: unknown): void {
    if (!isThenable(result)) return;
    this.#rememberSecrets();
    this.#pending++;
    const settle = (): void => {
      if (--this.#pending === 0) this.#seenSecrets.clear();
    };
    Promise.resolve(result).then(settle, (thrown: unknown) => {
      this.#fail(name, thrown);
      settle();
    });
  }

  /** By the time a handler rejects, the secret that it quotes may have been replaced. */
  #rememberSecrets(): void {
    for (const secret of this.secrets()) this.#seenSecrets.set(JSON.stringify(secret), secret);
  }

  #fail(name: string, thrown: unknown): void {
    const secrets = [...this.secrets(), ...this.#seenSecrets.values()];
    const text = `a handler of ${name || 'the configuration'} failed: ${scrub(messageOf(thrown), secrets)}`;
    // An error can carry a value in any of its properties, so it is handed on only where there is no secret.
    this.report(problem('handler-failed', text, { name, cause: secrets.length === 0 ? thrown : undefined }));
  }

  #runRound(first: Dispatchable): void {
    this.round++;
    if (this.#pending > 0) this.#rememberSecrets();
    if (first.nextQueued || this.onRound) {
      this.#notifyAll(this.#takeQueue());
      return;
    }
    // The usual round has one observable, and allocates nothing.
    this.#first = this.#last = undefined;
    first.queued = false;
    const value = first.peek();
    for (let link = first.first; link; link = link.next) this.#notify(first, link, value);
  }

  #notifyAll(observables: readonly Dispatchable[]): void {
    const finish = this.onRound?.(observables);
    const calls: { observable: Dispatchable; link: Link; value: unknown }[] = [];
    for (const observable of observables) {
      const value = observable.peek();
      for (let link = observable.first; link; link = link.next) calls.push({ observable, link, value });
    }
    calls.sort((a, b) => a.link.order - b.link.order);
    for (const { observable, link, value } of calls) this.#notify(observable, link, value);
    finish?.();
  }

  #notify(observable: Dispatchable, link: Link, valueOfRound: unknown): void {
    const { handler, seen } = link;
    if (!handler || link.round === this.round) return;
    const value = link.pulls ? observable.peek() : valueOfRound;
    if (isUnreadable(value) || (link.filters ? value === seen : observable.same(value, seen))) return;
    link.seen = value;
    this.call(observable.name, handler, value, isUnreadable(seen) ? undefined : seen);
  }

  #takeQueue(): Dispatchable[] {
    const observables: Dispatchable[] = [];
    for (let observable = this.#first; observable; observable = observable.nextQueued) observables.push(observable);
    for (const observable of observables) {
      observable.queued = false;
      observable.nextQueued = undefined;
    }
    this.#first = this.#last = undefined;
    return observables;
  }

  /** The rounds that handlers cause. Whoever still takes part in the second half of those allowed is in a cycle. */
  #runFurtherRounds(): void {
    const names = new Set<string>();
    for (let rounds = 1; this.#first && rounds < MAX_ROUNDS; rounds++) {
      const first = rounds < MAX_ROUNDS / 2 ? undefined : this.#first;
      for (let observable = first; observable; observable = observable.nextQueued) names.add(observable.name);
      this.#runRound(this.#first);
    }
    const dropped = this.#takeQueue();
    if (dropped.length === 0) return;
    // A group is queued again only once it has been read.
    for (const observable of dropped) observable.peek();
    const groups = new Set(['', ...[...names].flatMap(groupsAround)]);
    const variables = [...names].filter((name) => !groups.has(name));
    const text = `handlers keep changing ${variables.join(', ')} in a cycle, which was stopped after ${MAX_ROUNDS} rounds`;
    this.report(problem('dispatch-cycle', text, { name: variables[0] }));
  }
}
