import { runNow, type Steps } from '../../disk/steps.js';
import { isHeld, whileHeld } from '../../disk/system-errors.js';
import type { HeldLock } from '../../disk/writing/write.js';
import { ConfigError } from '../../model/problem.js';
import type { Document, DocumentEditor } from './document.js';
import { isDoubtful, look, PATIENCE_MS, type FileSnapshot, type Readable } from './snapshot.js';

const RECHECK_MS = 25;

/** What one manager believes a file to be. */
export class FileState {
  last: FileSnapshot | undefined;
  #lastGood: Document | undefined;

  constructor(
    readonly path: string,
    private readonly editor: DocumentEditor,
    readonly patience = PATIENCE_MS,
  ) {}

  look(other?: FileSnapshot): FileSnapshot {
    return look(this.path, this.editor, this.last, other);
  }

  /** At start there are no last good values to keep, so it is worth waiting for a program that holds the file. */
  firstLook(): FileSnapshot {
    try {
      return runNow(whileHeld(() => this.#readable(), { when: isHeld }));
    } catch (error) {
      if (error instanceof ConfigError) return { state: 'unreadable', error };
      throw error;
    }
  }

  believe(seen: FileSnapshot): void {
    this.last = seen;
    if (seen.state === 'good') this.#lastGood = seen.document;
  }

  /** `doubted` is an earlier snapshot of the same edit that was not believed. */
  doubts(seen: FileSnapshot, doubted: FileSnapshot | undefined): boolean {
    return seen !== this.last && isDoubtful(seen, this.#lastGood, doubted);
  }

  /** The file as a save may build on it. An editor takes no lock, so what looks half-written must first stand a while. */
  *settled({ deadline, refresh }: HeldLock): Steps<Readable> {
    let doubted: FileSnapshot | undefined;
    let since = 0;
    for (;;) {
      const seen = yield* whileHeld(() => this.#readable(doubted));
      if (seen !== doubted) since = performance.now();
      if (!this.doubts(seen, doubted) || performance.now() - since >= this.patience) return seen;
      if (performance.now() > deadline + this.patience) throw new Error('another program keeps writing the file');
      doubted = seen;
      refresh();
      yield { sleep: RECHECK_MS };
    }
  }

  #readable(other?: FileSnapshot): Readable {
    const snapshot = this.look(other);
    if (snapshot.state === 'unreadable') throw snapshot.error;
    return snapshot;
  }
}
