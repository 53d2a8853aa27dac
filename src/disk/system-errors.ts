import { messageOf } from '../model/problem.js';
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

/** Whether another program may be the cause. Only on Windows can "not permitted" mean that. */
export function isHeld(error: unknown): boolean {
  return hasCode(error, 'EBUSY') || (process.platform === 'win32' && hasCode(error, 'EPERM', 'EACCES'));
}

/** The system's message, after what it means where the code alone would mislead. */
export function explained(error: unknown): string {
  const message = messageOf(error);
  if (hasCode(error, 'EBUSY')) return `another program holds the file (${message})`;
  return isHeld(error) ? `another program holds the file, or access is denied (${message})` : message;
}

export interface Retries {
  /** For how long, in milliseconds. */
  readonly limit?: number;
  /** Which errors may pass. */
  readonly when?: (error: unknown) => boolean;
}

export function isRefusal(error: unknown): boolean {
  return hasCode(error, 'EPERM', 'EBUSY', 'EACCES');
}

/** Makes a call again and again while another program may be holding the file. */
export function* whileHeld<T>(call: () => T, { limit = HELD_MS, when = isRefusal }: Retries = {}): Steps<T> {
  // By the clock, as Windows rounds each pause up to 16 ms.
  let end: number | undefined;
  for (let pause = 5; ; pause = Math.min(pause * 2, 50)) {
    try {
      return call();
    } catch (error) {
      end ??= performance.now() + limit;
      if (performance.now() >= end || !when(error)) throw error;
    }
    yield { sleep: pause };
  }
}
