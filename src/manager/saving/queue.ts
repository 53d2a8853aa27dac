import { atExit, isExiting } from './exit.js';

/** A save, a backup or a restore. */
export interface Operation {
  /** Does what is left of the work, and tells how all of it went. */
  run(): Promise<void>;
  /** Does at once as much as can be done without waiting, whether or not `run` has been called. */
  finishNow(): void;
  /** Says what has failed or is left undone, as no promise settles once the program has ended. */
  reportAtExit(): void;
}

/** A manager's operations, which take effect in the order in which they were called. */
export class Queue {
  readonly #operations = new Set<Operation>();
  /** Settles when all of them have. Absent while there are none. */
  #tail: Promise<void> | undefined;
  #leaveExit: (() => void) | undefined;

  /** `beforeExit` makes the manager ready for operations that cannot wait. */
  constructor(private readonly beforeExit: () => void) {}

  /** Runs it after all earlier ones, and at once if there are none. */
  add(operation: Operation): Promise<void> {
    const earlier = this.#tail;
    let next = (): void => undefined;
    // In place before the operation starts, as it may call a handler that asks for another.
    const tail = (this.#tail = new Promise((resolve) => (next = resolve)));
    this.#operations.add(operation);
    this.#leaveExit ??= atExit(() => this.atExit());
    const done = earlier ? earlier.then(() => operation.run()) : operation.run();
    if (isExiting()) this.atExit();
    return done.finally(() => {
      this.#operations.delete(operation);
      if (this.#tail === tail) this.#rest();
      next();
    });
  }

  /** Settles when the operations that have been asked for so far have. */
  async idle(): Promise<void> {
    await this.#tail;
  }

  finishNow(): void {
    for (const operation of this.#operations) operation.finishNow();
  }

  atExit(): void {
    this.beforeExit();
    for (const operation of this.#operations) {
      operation.finishNow();
      if (this.#operations.delete(operation)) operation.reportAtExit();
    }
  }

  #rest(): void {
    this.#tail = undefined;
    this.#leaveExit?.();
    this.#leaveExit = undefined;
  }
}
