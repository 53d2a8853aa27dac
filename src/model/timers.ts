// The build puts these in place of the globals, so that all code may use Node's `unref` and `refresh` where a timer
// is only a number: under jsdom, and in an Electron page with Node integration. The globals are looked up at each
// call, so a test's fake timers still work.

type Run = (...values: unknown[]) => void;
type Start = () => NodeJS.Timeout | number;

/** It converts to its number, so `clearTimeout` and `clearInterval` take it. */
class NumberedTimer {
  #id: number;
  #hasRef = true;
  readonly #start: Start;

  constructor(id: number, start: Start) {
    this.#id = id;
    this.#start = start;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  ref(): this {
    this.#hasRef = true;
    return this;
  }

  unref(): this {
    this.#hasRef = false;
    return this;
  }

  refresh(): this {
    clearTimeout(this.#id);
    this.#id = Number(this.#start());
    return this;
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }
}

function started(start: Start): NodeJS.Timeout | NumberedTimer {
  const timer = start();
  return typeof timer === 'number' ? new NumberedTimer(timer, start) : timer;
}

export function setTimeout(run: Run, delay?: number, ...values: unknown[]): NodeJS.Timeout | NumberedTimer {
  return started(() => globalThis.setTimeout(run, delay, ...values));
}

export function setInterval(run: Run, delay?: number, ...values: unknown[]): NodeJS.Timeout | NumberedTimer {
  return started(() => globalThis.setInterval(run, delay, ...values));
}
