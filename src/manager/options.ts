import { isList } from '../model/data.js';
import { refuseUnknownOptions } from '../model/option-slips.js';
import { failure, type ProblemHandler } from '../model/problem.js';
import { fileProfile } from '../profile/file/index.js';
import type { FilePath } from '../profile/file/options.js';
import type { Migration, Profile, WatchOptions } from '../profile/profile.js';
import type { NameOfType } from '../schema/infer.js';

/** Profiles from low to high. A path or a file URL is short for `fileProfile(path)`. */
export type Profiles = readonly (FilePath | Profile)[];

/** The options of a ProfileManager. */
export interface ManagerOptions<S = undefined> {
  /** From low to high. With a function, nothing is read until `configuration` is first used. */
  readonly profiles: Profiles | (() => Profiles);
  /** The variables and their types. Without it, every name in the profiles is a variable that holds text. */
  readonly schema?: S;
  /** Follows outside edits. It never keeps the process alive. */
  readonly watch?: boolean | WatchOptions;
  /**
   * Saves by itself: 100 ms after the last change, or after the milliseconds given, and when the program exits.
   * The name of a boolean variable turns it on while that variable is true.
   */
  readonly autosave?: boolean | number | NoInfer<NameOfType<S, boolean>>;
  /** Makes the constructor throw if a profile has an error, listing every problem. */
  readonly strict?: boolean;
  /** Receives trouble in files and handlers. By default each problem is a line on the console. */
  readonly onProblem?: ProblemHandler;
  /** Steps that upgrade the writable file. The first takes it from version 1 to 2. */
  readonly migrations?: readonly Migration[];
}

const KNOWN = ['profiles', 'schema', 'watch', 'autosave', 'strict', 'onProblem', 'migrations'];

/** For plain JavaScript, where a misspelt option would silently do nothing. */
export function checkOptions(options: object | undefined): void {
  const { profiles, watch, autosave, migrations = [] } = (options ?? {}) as Partial<Record<string, unknown>>;
  refuseUnknownOptions(options ?? {}, KNOWN, 'a ProfileManager');
  if (typeof profiles !== 'function') requireList(profiles);
  if (!isList(migrations) || migrations.some((step) => typeof step !== 'function')) {
    throw failure('invalid-use', 'migrations must be a list of functions');
  }
  const times = [autosave, ...Object.values(typeof watch === 'object' ? { ...watch } : {})];
  if (times.some((time) => typeof time === 'number' && !(time >= 0 && time < 2 ** 31 / 10))) {
    throw failure('invalid-use', 'the times of autosave and watch must be milliseconds, from 0 to about two days');
  }
}

function requireList(profiles: unknown): asserts profiles is readonly unknown[] {
  if (!isList(profiles)) throw failure('invalid-use', "profiles must be a list, such as ['settings.xml']");
}

export function toProfiles(profiles: Profiles): Profile[] {
  requireList(profiles);
  return profiles.map((given: unknown) => {
    if (typeof given === 'string' || given instanceof URL) return fileProfile(given);
    const { name, read } = (given ?? {}) as Partial<Profile>;
    if (typeof name === 'string' && typeof read === 'function') return given as Profile;
    const hint = isList(given) ? '; spread a list of profiles with ...' : '; await a promise first';
    throw failure(
      'invalid-use',
      `a profile must be a path, a file URL, or an object with a name and a read method${hint}`,
    );
  });
}
