import type { Change, Documented, Refused } from '../model/change.js';
import type { Data } from '../model/data.js';
import type { Problem } from '../model/problem.js';
import type { Shape } from '../model/tree/shape.js';
import type { Content, Entry } from '../model/tree/tree.js';

/** What a migration step edits a file with. Names are the file's own: without its `root` and its `mount`. */
export interface MigrationFile {
  /** An entry's text, or what a group or list holds. JSON's numbers and booleans come as text too. */
  readonly get: (name: string) => Data | undefined;
  /** As `get`, but with the file's own numbers, booleans and nulls, so that `set(b, data(a))` keeps their types. */
  readonly data: (name: string) => Data | undefined;
  /** Writes an entry. */
  readonly set: (name: string, value: Data) => void;
  /** Removes an entry or a group, if it is there. */
  readonly remove: (name: string) => void;
  /** Moves an entry or a group, if it is there. */
  readonly rename: (from: string, to: string) => void;
}

/**
 * Takes a file from one version to the next. It must be synchronous.
 * @example ({ rename }) => rename('App.colour', 'App.color')
 */
export type Migration = (file: MigrationFile) => unknown;

/** How files are watched. Times are in milliseconds. */
export interface WatchOptions {
  /** How long after a change a file is read. The default is 10. */
  readonly settle?: number;
  /** How long a read that is empty, missing, unparsable or short of names must stand to be believed. The default is 250. */
  readonly patience?: number;
  /** Polls instead of using the system's watcher, as network drives need. `true` is every 200 ms. */
  readonly poll?: boolean | number;
}

/** What a manager tells a profile. It is the same object in every call from one manager. Names leave out the `mount`. */
export interface ProfileContext {
  /** Reports trouble that does not stop the work. What `read` reports stands in `manager.problems` until the next read. */
  readonly report: (problem: Problem) => void;
  /** The declared names that belong in this profile, or `undefined` where there is no schema. */
  readonly names: readonly string[] | undefined;
  /** The kind of a variable, such as `'boolean'`, whatever the letter case; `undefined` if there is none. */
  readonly typeOf: (name: string) => string | undefined;
  /** The variables of `names`, for a template. */
  readonly describe: () => readonly Documented[];
  /** Whether any of them is a secret. */
  readonly hasSecrets: boolean;
  /** @internal For each secret below the mount, wherever it is saved: the changes that would remove it. */
  readonly secrets?: () => readonly Change[];
  /** Whether saves go to this profile. */
  readonly isTarget: boolean;
  /** The manager's migrations, if saves go to this profile. */
  readonly migrations: readonly Migration[];
  /** @internal The same for any profile. A set with `to` must not put a new value in an old file. */
  readonly allMigrations?: readonly Migration[];
  /** The manager's timing for watching. */
  readonly watch: WatchOptions;
}

/** The options of `save` and `saveSync`. */
export interface SaveOptions {
  /** Where the file cannot be parsed, keeps it aside under a name that ends in `.broken`, and starts a new one. */
  readonly replaceBroken?: boolean;
}

/** What a write may tell the manager. */
export interface Written {
  /** All that the profile holds now. Without it, the manager calls `read`. */
  readonly content?: Content;
  /** What `read` would report about that content. */
  readonly problems?: readonly Problem[];
  /** The changes that could not be stored. The others were. */
  readonly refused?: readonly Refused[];
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a writer need not return anything
type MaybeWritten = Written | void;

/**
 * A source of settings. Only `name` and `read` are needed.
 * @example const fixed: Profile = { name: 'built in', read: () => ({ 'App.port': 80 }) };
 */
export interface Profile {
  /** Shown in problems and by `inspect`. */
  readonly name: string;
  /** The group that this profile holds. Its own names start below that group. */
  readonly mount?: string;
  /** It is never saved to. */
  readonly readonly?: boolean;
  /** Its values beat all others and cannot be set. It is never saved to. */
  readonly locked?: boolean;
  /**
   * Whether its writers combine a list, record or object with what is stored, as one step with the write:
   * see `ChangeHints.rebase`. If not, the manager reads the profile just before, and hands over the combined value.
   */
  readonly rebases?: boolean;
  /** @internal Whether its writers take a change with the empty name, which is one of the mount itself. */
  readonly savesMount?: boolean;
  /** @internal The entries of a secret with what is sealed in them opened. Throws a located `ConfigError` if it cannot. */
  readonly unseal?: (entries: readonly Entry[], shape: Shape) => readonly Entry[];
  /** @internal Whether a save has secrets to seal, even with no changes. */
  readonly holdsPlainSecrets?: (context: ProfileContext) => boolean;
  /** What it holds now. If it throws, that is a problem and its last good values stand. */
  read(context: ProfileContext): Content | undefined;
  /** Stores the changes, and no more. Without it or `writeSync`, the profile is never saved to. */
  write?(changes: readonly Change[], context: ProfileContext, options: SaveOptions): Promise<MaybeWritten>;
  /** The same, for `saveSync` and at exit. Given the very list that a `write` under way has, it is to finish that write. */
  writeSync?(changes: readonly Change[], context: ProfileContext, options: SaveOptions): MaybeWritten;
  /** Calls `changed` whenever `read` has something new. Returns the function that stops it, which may be asynchronous. */
  watch?(changed: () => void, context: ProfileContext): () => unknown;
  /** Copies what it holds to a file. */
  backup?(path: string, context: ProfileContext): Promise<void>;
  /** Replaces what it holds with such a copy, unless `check` throws. */
  restore?(path: string, context: ProfileContext, check: (content: Content) => void): Promise<void>;
}
