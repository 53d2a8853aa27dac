import type { Steps } from '../disk/steps.js';
import { whileHeld } from '../disk/system-errors.js';
import type { Turn } from '../disk/write.js';
import type { Document, Documents } from './document.js';
import { isDoubtful, look, PATIENCE_MS, type Sighting } from './sighting.js';

const RECHECK_MS = 25;

/** What one manager believes a file to be. */
export class FileState {
  last: Sighting | undefined;
  #lastGood: Document | undefined;

  constructor(
    readonly path: string,
    private readonly documents: Documents,
    readonly patience = PATIENCE_MS,
  ) {}

  look(other?: Sighting): Sighting {
    return look(this.path, this.documents, this.last, other);
  }

  believe(seen: Sighting): void {
    this.last = seen;
    if (seen.state === 'good') this.#lastGood = seen.document;
  }

  doubts(seen: Sighting, suspect: boolean): boolean {
    return seen !== this.last && isDoubtful(seen, this.#lastGood, suspect);
  }

  /** The file as a save may build on it. An editor takes no lock, so what looks half-written must first stand a while. */
  *settled({ deadline, refresh }: Turn): Steps<Exclude<Sighting, { state: 'unreadable' }>> {
    let doubted: Sighting | undefined;
    let since = 0;
    for (;;) {
      const seen = yield* whileHeld(() => {
        const sighting = this.look(doubted);
        if (sighting.state === 'unreadable') throw sighting.error;
        return sighting;
      });
      if (seen !== doubted) since = performance.now();
      if (!this.doubts(seen, doubted !== undefined) || performance.now() - since >= this.patience) return seen;
      if (performance.now() > deadline + this.patience) throw new Error('another program keeps writing the file');
      doubted = seen;
      refresh();
      yield { sleep: RECHECK_MS };
    }
  }
}
