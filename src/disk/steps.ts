// A write is written once, as steps, and run with or without blocking. A blocking run first finishes the others
// that this thread has begun on the same file, so it neither waits for their lock nor lets older text land last.
import fs from 'node:fs';
import { shared } from '../model/shared.js';

/** The two things that take long. All other calls are brief, and are made directly. */
export type Step = { readonly sleep: number } | { readonly sync: number };
export type Steps<T> = Generator<Step, T, void>;

type Outcome = { readonly error: unknown } | undefined;

function perform(step: Step): Outcome {
  try {
    if ('sync' in step) fs.fsyncSync(step.sync);
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, step.sleep);
    return undefined;
  } catch (error) {
    return { error };
  }
}

/** Runs steps that take no lock, and so need no place in a queue. */
export function runNow<T>(steps: Steps<T>): T {
  let next = steps.next();
  while (!next.done) {
    const outcome = perform(next.value);
    next = outcome ? steps.throw(outcome.error) : steps.next();
  }
  return next.value;
}

class Job<T> {
  /** The step that it stands at. */
  #step: Step | undefined;
  #done = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly steps: Steps<T>,
    private readonly resolve: (value: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  /** Goes on to the next step, starts it, and calls `ended` when there is none. */
  proceed(ended: () => void, outcome?: Outcome): void {
    const step = this.#advance(outcome);
    if (!step) {
      ended();
      return;
    }
    const resume = (error?: unknown): void => {
      if (!this.#done) this.proceed(ended, error ? { error } : undefined);
    };
    if ('sync' in step) fs.fsync(step.sync, resume);
    else this.#timer = setTimeout(resume, step.sleep);
  }

  /** Runs to the end now. A step under way is done again. */
  finish(): void {
    clearTimeout(this.#timer);
    while (!this.#done) this.#advance(this.#step && perform(this.#step));
  }

  #advance(outcome: Outcome): Step | undefined {
    try {
      const next = outcome ? this.steps.throw(outcome.error) : this.steps.next();
      if (!next.done) return (this.#step = next.value);
      this.resolve(next.value);
    } catch (error) {
      this.reject(error);
    }
    this.#done = true;
    return undefined;
  }
}

type Queued = Pick<Job<unknown>, 'proceed' | 'finish'>;

/** The jobs of each lock, in order. The first is under way. */
const queues = shared('write-queues', () => new Map<string, Queued[]>());

function startNext(key: string): void {
  const queue = queues.get(key);
  if (!queue?.[0]) queues.delete(key);
  queue?.[0]?.proceed(() => {
    queue.shift();
    startNext(key);
  });
}

/** Some steps that are run once, in the background or at once, or begun in the one way and finished in the other. */
export class Run<T> {
  #isQueued = false;
  #result: (() => T) | undefined;
  #ended: (() => void) | undefined;
  readonly #job: Job<T>;

  constructor(
    private readonly key: string,
    steps: Steps<T>,
  ) {
    const end = (result: () => T): void => {
      this.#result = result;
      this.#ended?.();
    };
    const fail = (error: unknown): void =>
      end(() => {
        throw error;
      });
    this.#job = new Job(steps, (value) => end(() => value), fail);
  }

  async soon(): Promise<T> {
    await new Promise<void>((resolve) => {
      this.#ended = resolve;
      if (this.#enqueue().length === 1) startNext(this.key);
    });
    return this.now();
  }

  now(): T {
    if (!this.#result) {
      const jobs = this.#enqueue();
      queues.delete(this.key);
      for (const job of jobs) job.finish();
    }
    return (this.#result as () => T)();
  }

  #enqueue(): Queued[] {
    const queue = queues.get(this.key) ?? [];
    queues.set(this.key, queue);
    if (!this.#isQueued) queue.push(this.#job);
    this.#isQueued = true;
    return queue;
  }
}

/** Finishes every write that this thread has begun, so that none leaves its lock behind. */
export function finishAll(): void {
  const jobs = [...queues.values()].flat();
  queues.clear();
  for (const job of jobs) job.finish();
}
