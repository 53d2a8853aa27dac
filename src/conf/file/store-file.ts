// A store's file. A file profile does the locking, the durable writes, the copies and the watching. To it the whole file
// is one value, since a store's keys and formats need not fit dotted names.
import fs from 'node:fs';
import {
  type BinaryFormat,
  type Change,
  type Entry,
  fileProfile,
  type Profile,
  type ProfileContext,
} from '../../index.js';
import type { Contents, Serializer } from './serializer.js';
import type { Items } from '../values.js';

/** How long a file's time may stand still although it is written. Some file systems count in twos of seconds. */
const TICK_MS = 30;
const COARSE_TICK_MS = 2100;

/** What is to be written. */
export interface Update {
  readonly items: Items;
  /** What the file holds, unless that is given up. It is then kept beside the file. */
  readonly before: Contents | undefined;
}

/** The file's bytes as a string, which is what an entry holds. */
type Raw = string;
const rawOf = (bytes: Uint8Array): Raw => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
const bytesOf = (raw: Raw): Buffer => Buffer.from(raw, 'latin1');

function newContext({ hasSecrets }: { readonly hasSecrets: boolean }): ProfileContext {
  const none = (): undefined => undefined;
  return {
    report: none,
    names: undefined,
    typeOf: none,
    describe: () => [],
    hasSecrets,
    isTarget: true,
    migrations: [],
    watch: {},
  };
}

function isSameFile(a: fs.Stats | undefined, b: fs.Stats | undefined): boolean {
  return a?.ino === b?.ino && a?.size === b?.size && a?.mtimeMs === b?.mtimeMs && a?.ctimeMs === b?.ctimeMs;
}

/** Whether any later write must change the file's times. */
function hasSettled(stats: fs.Stats | undefined, now: number): boolean {
  const changed = Math.max(stats?.mtimeMs ?? 0, stats?.ctimeMs ?? 0);
  return Math.abs(now - changed) > (changed % 1000 === 0 ? COARSE_TICK_MS : TICK_MS);
}

/** Throws for a mode with which the store could not read its own file. */
function modeOf(asked: number | string | undefined): number | undefined {
  if (asked === undefined) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else tells the umask
  const mode = (typeof asked === 'string' ? parseInt(asked, 8) : asked) & ~process.umask();
  if (mode & fs.constants.S_IRUSR) return mode;
  throw new TypeError(
    `\`configFileMode\` gives the mode 0o${mode.toString(8)}, with which the owner cannot read the file`,
  );
}

export class StoreFile {
  readonly #serializer: Serializer;
  readonly #mode: number | undefined;
  readonly #profile: Profile;
  readonly #context: ProfileContext;
  /** The last bytes that were read or written. Their contents are parsed at first need. */
  #known: { readonly raw: Raw; readonly plain?: Buffer; contents?: Contents } | undefined;
  /** What the file said while it had these times. */
  #settled: { readonly stats: fs.Stats | undefined; readonly contents: Contents | undefined } | undefined;
  /** The watcher's own, since a profile tells a context only of what that has not read yet. */
  readonly #watched = newContext({ hasSecrets: false });
  #isWatched = false;

  constructor(
    readonly path: string,
    serializer: Serializer,
    { mode }: { readonly mode: number | undefined },
  ) {
    this.#serializer = serializer;
    this.#mode = modeOf(mode);
    // A file with secrets starts out as private, so that it is never more open than its mode.
    this.#context = newContext({ hasSecrets: mode !== undefined });
    const format: BinaryFormat = {
      binary: true,
      detectsTruncation: true,
      parse: (bytes) => {
        const raw = rawOf(bytes);
        // Throws for a file that an editor has half written, which the profile then waits for.
        if (raw !== this.#known?.raw) this.#contentsOf(raw);
        return { file: raw };
      },
      edit: (_bytes, [change]) => bytesOf(change?.value as Raw),
    };
    this.#profile = fileProfile(path, { format });
  }

  /** Gives the same object while the file is the same, and nothing if it is missing. Throws if it is malformed. */
  read(): Contents | undefined {
    const stats = fs.statSync(this.path, { throwIfNoEntry: false });
    if (this.#settled && isSameFile(stats, this.#settled.stats)) return this.#settled.contents;
    const isSettled = hasSettled(stats, Date.now());
    const contents = this.#contentsIn(this.#entries(this.#context));
    this.#settled = isSettled ? { stats, contents } : undefined;
    return contents;
  }

  /** Writes what `decide` makes of the file as it is under the lock. If an editor gets in between, it is asked again. */
  write(decide: (read: () => Contents | undefined) => Update): void {
    const rebase = (stored: readonly Entry[] | undefined) => {
      const { items, before } = decide(() => this.#contentsIn(stored));
      const plain = this.#serializer.writePlain(items, before);
      const raw = rawOf(this.#serializer.cipher?.encrypt(plain) ?? plain);
      if (raw !== this.#known?.raw) this.#known = { raw, plain };
      this.applyMode();
      return { value: raw, itemOrigins: new Map(), replacesUnreadable: Boolean(stored?.length) && !before?.isWhole };
    };
    const change: Change = { name: 'file', value: '', hints: { rebase } };
    this.#settled = undefined;
    const [refused] = this.#profile.writeSync?.([change], this.#context, { replaceBroken: true })?.refused ?? [];
    if (refused) throw new Error(`${this.path} cannot be written: ${refused.reason}`);
    this.applyMode();
    // The watcher goes on from here: it passes over this write, and notices one that undoes it.
    if (this.#isWatched) this.#entries(this.#watched);
  }

  /** Calls `changed` for each write of someone else. Returns the function that stops it. */
  watch(changed: () => void): () => unknown {
    this.#isWatched = true;
    this.#entries(this.#watched);
    const look = (): void => {
      this.#entries(this.#watched);
      changed();
    };
    return this.#profile.watch?.(look, this.#watched) ?? (() => undefined);
  }

  applyMode(): void {
    if (this.#mode !== undefined && fs.existsSync(this.path)) fs.chmodSync(this.path, this.#mode);
  }

  #entries(context: ProfileContext): readonly Entry[] | undefined {
    try {
      return this.#profile.read(context) as readonly Entry[];
    } catch {
      return undefined;
    }
  }

  /** Where the profile has found nothing, a plain read tells why, with the error that a program expects. */
  #contentsIn(entries: readonly Entry[] | undefined): Contents | undefined {
    const raw = entries?.[0]?.text;
    if (raw !== undefined) return this.#contentsOf(raw);
    const exists = fs.statSync(this.path, { throwIfNoEntry: false }) !== undefined;
    return exists ? this.#contentsOf(fs.readFileSync(this.path, 'latin1')) : undefined;
  }

  #contentsOf(raw: Raw): Contents {
    const known = raw === this.#known?.raw ? this.#known : { raw };
    known.contents ??= known.plain ? this.#serializer.readPlain(known.plain) : this.#serializer.read(bytesOf(raw));
    this.#known = known;
    return known.contents;
  }
}
