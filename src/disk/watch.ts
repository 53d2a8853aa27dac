// Says when a file may have changed. chokidar is quick but misses some cases, which a slow look at the file catches.
import fs from 'node:fs';
import { attempt } from './system-errors.js';
import { startSystemWatcher, type SystemWatcher } from './system-watcher.js';

const BACKSTOP_MS = 500;
const POLL_MS = 200;

export interface WatchRequest {
  /** Polls this often, or at the usual rate if `true`, and leaves the system's watcher alone. */
  readonly poll: boolean | number | undefined;
  readonly changed: () => void;
  /** Whether the caller has news of the file that our own last look may be older than. */
  readonly isAhead: () => boolean;
  /** The system's watcher cannot be had, and polling has taken over. */
  readonly fellBack: (cause: unknown) => void;
}

/** In Electron's archives each `stat` invents an inode, and the system cannot watch a path that leads through a file. */
function isInArchive(file: string): boolean {
  return /\.asar[\\/]/i.test(file);
}

/** Whatever can show that a file is another, or was written. */
function stampOf(file: string): string {
  const stats = attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
  if (!stats) return '';
  const inode = isInArchive(file) ? undefined : stats.ino;
  return [stats.dev, inode, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}

export class Watcher {
  readonly #file: string;
  readonly #request: WatchRequest;
  #stamp: string;
  #timer: NodeJS.Timeout;
  #native: SystemWatcher | undefined;
  /** Starts and stops of the system's watcher, one after the other. */
  #work = Promise.resolve();
  #usesNative: boolean;
  #closed = false;

  constructor(file: string, request: WatchRequest) {
    this.#file = file;
    this.#request = request;
    this.#stamp = stampOf(file);
    const poll = request.poll === true ? POLL_MS : request.poll || undefined;
    this.#usesNative = poll === undefined && !isInArchive(file);
    this.#timer = this.#every(poll ?? BACKSTOP_MS);
    if (this.#usesNative) this.#restart();
    // The file may have changed since it was read.
    request.changed();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#usesNative = false;
    clearInterval(this.#timer);
    this.#restart();
    await this.#work;
  }

  #every(interval: number): NodeJS.Timeout {
    return setInterval(() => {
      // The system's watcher missed this, and so has lost the file: a link or a folder on its way was replaced.
      if (this.#look({ reportAnyway: this.#request.isAhead() }) && this.#usesNative) this.#restart();
    }, interval).unref();
  }

  /** Says whether the file looks changed. One that does not may be, as two writes can share one time. */
  #look({ reportAnyway = false } = {}): boolean {
    const stamp = stampOf(this.#file);
    const differs = stamp !== this.#stamp;
    this.#stamp = stamp;
    if ((differs || reportAnyway) && !this.#closed) this.#request.changed();
    return differs;
  }

  #restart(): void {
    this.#work = this.#work
      .then(async () => {
        await this.#native?.close();
        this.#native = undefined;
        if (this.#usesNative) this.#native = await this.#start();
      })
      .catch((error: unknown) => this.#fallBack(error));
  }

  #start(): Promise<SystemWatcher | undefined> {
    return startSystemWatcher(this.#file, {
      stirred: ({ isNamed }) => this.#look({ reportAnyway: isNamed }),
      failed: (error) => this.#fallBack(error),
    });
  }

  #fallBack(cause: unknown): void {
    if (!this.#usesNative) return;
    this.#usesNative = false;
    clearInterval(this.#timer);
    this.#timer = this.#every(POLL_MS);
    this.#restart();
    this.#request.fellBack(cause);
  }
}
