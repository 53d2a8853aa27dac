// A lock between processes, which is also the temporary file of the write.
//
// A writer makes a file of its own beside the target, then lists the folder. If it finds no other live one, it holds
// the lock; else it withdraws and tries again. As each claim has its own name, clearing a dead one can never remove a
// live one. And as the claim is what gets renamed, a writer whose lock was broken cannot write.
//
// Where the folder takes no new file, the claims are made in the system's temporary folder instead.
import fs from 'node:fs';
import path from 'node:path';
import { createLike } from './attributes.js';
import { PRIVATE } from './copies.js';
import { isGone, newOwner, shortHash } from './owner.js';
import type { Steps } from '../steps.js';
import { attempt, hasCode, isHeld, whileHeld } from '../system-errors.js';

const SUFFIX = '.varistore-lock';
/** A claim that has not been refreshed for so long is dead. */
const STALE_MS = 4000;

/** How the paths of all claims on a file start. Letter case is left out, as some file systems do. */
export function lockKey(target: string): string {
  const name = path.basename(target).toLowerCase();
  return path.join(path.dirname(target), `.${name.replace(/[^\w.-]/g, '_').slice(0, 40)}.${shortHash(name)}.`);
}

/** The same in the temporary folder. By the file's identity, as each mount of it has a path of its own. */
function keyElsewhere(target: string): string {
  const { dev, ino } = fs.statSync(target, { bigint: true });
  return path.join(process.getBuiltinModule('node:os').tmpdir(), `.varistore.${dev}-${ino}.`);
}

interface Place {
  readonly target: string;
  readonly key: string;
  readonly mode: number;
}

export class Lock {
  /** Whether the claim lies beside the target, and so can be renamed to it. */
  readonly isBeside: boolean;
  readonly path: string;
  readonly descriptor: number;
  readonly #target: string;
  readonly #timer: NodeJS.Timeout;
  #open = true;
  #renamed = false;

  constructor({ target, key, mode }: Place) {
    this.#target = target;
    this.isBeside = key === lockKey(target);
    this.path = key + newOwner() + SUFFIX;
    this.descriptor = this.isBeside ? createLike(target, this.path, mode) : fs.openSync(this.path, 'wx', mode);
    this.#timer = setInterval(() => this.refresh(), STALE_MS / 4).unref();
  }

  refresh(): void {
    attempt(() => fs.utimesSync(this.path, new Date(), new Date()));
  }

  /** Whether no other writer has taken it for dead. */
  isHeld(): boolean {
    if (!fs.existsSync(this.path)) return false;
    if (this.isBeside) return true;
    // A writer who may use the target's folder does not see a claim elsewhere, so that one gives way.
    if (attempt(() => hasRival(lockKey(this.#target), undefined, new Map()))) return false;
    // Such a writer also replaces the file, which then has another key.
    return this.path.startsWith(keyElsewhere(this.#target));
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

function claimsOf(key: string): string[] {
  const [folder, prefix] = [path.dirname(key), path.basename(key)];
  const names = fs.readdirSync(folder).filter((name) => name.startsWith(prefix) && name.endsWith(SUFFIX));
  return names.map((name) => path.join(folder, name));
}

/** The claims beside a file, but for those of processes that are known to be gone. */
export function claimsOn(target: string): string[] {
  const key = lockKey(target);
  return claimsOf(key).filter((claim) => !isGone(claim.slice(key.length)));
}

/** Clears the dead claims of others, and says whether a live one is left. `firstSeen` remembers their refreshes. */
function hasRival(key: string, mine: string | undefined, firstSeen: Map<string, number>): boolean {
  const live = claimsOf(key).filter((claim) => {
    const name = path.basename(claim);
    const refreshed = claim === mine ? undefined : fs.statSync(claim, { throwIfNoEntry: false })?.mtimeMs;
    if (refreshed === undefined) return false;
    // Our own count of its silence does for a claim whose time is ahead of our clock.
    const state = `${name} ${refreshed}`;
    const since = firstSeen.get(state) ?? performance.now();
    firstSeen.set(state, since);
    const silence = Math.max(Date.now() - refreshed, performance.now() - since);
    if (silence < STALE_MS && !isGone(claim.slice(key.length))) return true;
    attempt(() => fs.unlinkSync(claim));
    return false;
  });
  return live.length > 0;
}

function tryToClaim(place: Place, firstSeen: Map<string, number>): Lock | undefined {
  const lock = new Lock(place);
  let isOurs = false;
  try {
    isOurs = !hasRival(place.key, lock.path, firstSeen) && lock.isHeld();
  } finally {
    if (!isOurs) lock.release();
  }
  return isOurs ? lock : undefined;
}

/** Windows says EPERM of a claim that is being removed, also through a share that is mounted elsewhere. */
function mayPass(error: unknown): boolean {
  return isHeld(error) || hasCode(error, 'EPERM');
}

function* acquireAt(placeNow: () => Place, deadline: number): Steps<Lock> {
  const firstSeen = new Map<string, number>();
  for (let tries = 0; performance.now() < deadline; tries++) {
    const claim = (): Lock | undefined => {
      const place = placeNow();
      if (tries > 0 && hasRival(place.key, undefined, firstSeen)) return undefined;
      return tryToClaim(place, firstSeen);
    };
    const lock = yield* whileHeld(claim, { when: mayPass });
    if (lock) return lock;
    // By chance, so that two writers who both withdrew do not meet again.
    yield { sleep: 1 + Math.random() * Math.min(2 + tries, 12) };
  }
  throw new Error('another writer kept the file locked, or kept changing it, for too long');
}

function isWritable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Waits for the lock until `deadline`, a time of `performance.now()`. */
export function* acquire(target: string, mode: number, deadline: number): Steps<Lock> {
  try {
    return yield* acquireAt(() => ({ target, key: lockKey(target), mode }), deadline);
  } catch (error) {
    if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS') || !isWritable(target)) throw error;
  }
  return yield* acquireAt(() => ({ target, key: keyElsewhere(target), mode: PRIVATE }), deadline);
}
