import type { Steps } from './steps.js';

/** How long a scanner or an indexer may hold a file, as they do on Windows. */
const HELD_MS = 1000;

export function hasCode(error: unknown, ...codes: readonly string[]): boolean {
  const { code, cause } = (error ?? {}) as { code?: string; cause?: unknown };
  return codes.includes(code ?? '') || (cause !== undefined && hasCode(cause, ...codes));
}

/** For calls whose failure changes nothing for us. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

/** Makes a call again and again while another program may be holding the file. */
export function* whileHeld<T>(call: () => T): Steps<T> {
  for (let waited = 0, pause = 5; ; waited += pause, pause = Math.min(pause * 2, 100)) {
    try {
      return call();
    } catch (error) {
      if (waited >= HELD_MS || !hasCode(error, 'EPERM', 'EBUSY', 'EACCES')) throw error;
    }
    yield { sleep: pause };
  }
}
