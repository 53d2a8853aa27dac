// A lock between processes, which is also the temporary file of the write.
//
// A writer makes a file of its own beside the target, then lists the folder. If it finds no other live one, it holds
// the lock; else it withdraws and tries again. As each claim has its own name, clearing a dead one can never remove a
// live one. And as the claim is what gets renamed, a writer whose lock was broken cannot write.
import fs from 'node:fs';
import path from 'node:path';
import { isGone, newOwner, shortHash } from './owner.js';
import type { Steps } from './steps.js';
import { attempt } from './system-errors.js';

const SUFFIX = '.varistore-lock';
/** A claim that has not been refreshed for so long is dead. */
const STALE_MS = 4000;

/** How the paths of all claims on a file start. Letter case is left out, as some file systems do. */
export function lockKey(target: string): string {
  const name = path.basename(target).toLowerCase();
  return path.join(path.dirname(target), `.${name.replace(/[^\w.-]/g, '_').slice(0, 40)}.${shortHash(name)}.`);
}

export class Lock {
  readonly path: string;
  readonly descriptor: number;
  readonly #timer: NodeJS.Timeout;
  #open = true;
  #renamed = false;

  constructor(key: string, mode: number) {
    this.path = key + newOwner() + SUFFIX;
    this.descriptor = fs.openSync(this.path, 'wx', mode);
    this.#timer = setInterval(() => this.refresh(), STALE_MS / 4).unref();
  }

  refresh(): void {
    attempt(() => fs.utimesSync(this.path, new Date(), new Date()));
  }

  /** Whether no other writer has taken it for dead. */
  isHeld(): boolean {
    return fs.existsSync(this.path);
  }

  /** Puts the claim in the target's place, which ends the lock. */
  renameTo(target: string): void {
    this.#close();
    fs.renameSync(this.path, target);
    this.#renamed = true;
  }

  release(): void {
    clearInterval(this.#timer);
    attempt(() => this.#close());
    if (!this.#renamed) attempt(() => fs.unlinkSync(this.path));
  }

  #close(): void {
    if (!this.#open) return;
    this.#open = false;
    fs.closeSync(this.descriptor);
  }
}

/** Clears the dead claims of others, and says whether a live one is left. `firstSeen` remembers their refreshes. */
function hasRival(key: string, mine: string | undefined, firstSeen: Map<string, number>): boolean {
  const [folder, prefix] = [path.dirname(key), path.basename(key)];
  const claims = fs.readdirSync(folder).filter((name) => name.startsWith(prefix) && name.endsWith(SUFFIX));
  const live = claims.filter((name) => {
    const claim = path.join(folder, name);
    const refreshed = claim === mine ? undefined : fs.statSync(claim, { throwIfNoEntry: false })?.mtimeMs;
    if (refreshed === undefined) return false;
    // Our own count of its silence does for a claim whose time is ahead of our clock.
    const state = `${name} ${refreshed}`;
    const since = firstSeen.get(state) ?? performance.now();
    firstSeen.set(state, since);
    const silence = Math.max(Date.now() - refreshed, performance.now() - since);
    if (silence < STALE_MS && !isGone(name.slice(prefix.length))) return true;
    attempt(() => fs.unlinkSync(claim));
    return false;
  });
  return live.length > 0;
}

/** Waits for the lock until `deadline`, a time of `performance.now()`. */
export function* acquire(target: string, mode: number, deadline: number): Steps<Lock> {
  const key = lockKey(target);
  const firstSeen = new Map<string, number>();
  for (let tries = 0; performance.now() < deadline; tries++) {
    if (tries === 0 || !hasRival(key, undefined, firstSeen)) {
      const lock = new Lock(key, mode);
      let isOurs = false;
      try {
        isOurs = !hasRival(key, lock.path, firstSeen);
      } finally {
        if (!isOurs) lock.release();
      }
      if (isOurs) return lock;
    }
    // By chance, so that two writers who both withdrew do not meet again.
    yield { sleep: 1 + Math.random() * Math.min(2 + tries, 12) };
  }
  throw new Error('another writer kept the file locked, or kept changing it, for too long');
}
