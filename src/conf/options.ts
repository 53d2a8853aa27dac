import type { Options as AjvOptions } from 'ajv';
import type { RootSchema, Schema, SomeOf } from './types.js';

/** What `beforeEachMigration` is told. */
export interface MigrationContext {
  /** The version of the step before, or the one that the file had. */
  fromVersion: string;
  /** The version of this step. For a range, it is the lowest in it. */
  toVersion: string;
  /** The `projectVersion`. */
  finalVersion: string;
  /** The versions of all the steps that run now. */
  versions: string[];
}

/** The options of a store, but for those that are given the store itself. */
export interface StoreOptions<T> {
  /** Values that are written to the file wherever it lacks them. They beat the defaults of `schema`. */
  defaults?: Readonly<SomeOf<T>>;
  /** Checks each read and write. It loads ajv. */
  schema?: Schema<T>;
  /** Keywords for the store as a whole, such as `additionalProperties`. */
  rootSchema?: RootSchema;
  /** Passed on to ajv. `allErrors` and `useDefaults` are on by default. */
  ajvOptions?: AjvOptions;
  /** The file's name, without its extension. The default is `config`. */
  configName?: string;
  /** Names the folder among the user's settings. It is needed unless `cwd` is given. */
  projectName?: string;
  /** Joined to `projectName` with a hyphen, unless it is empty. The default is `nodejs`. */
  projectSuffix?: string;
  /** The version that `migrations` lead to. */
  projectVersion?: string;
  /** The file's folder, in place of the one that `projectName` gives. */
  cwd?: string;
  /** The default is `json`. */
  fileExtension?: string;
  /** Encrypts the file. A key that ships with a program keeps out only the curious. */
  encryptionKey?: string | ArrayBufferView;
  /** The default is `aes-256-cbc`, which also reads a file that is not encrypted. */
  encryptionAlgorithm?: 'aes-256-cbc' | 'aes-256-gcm' | 'aes-256-ctr';
  /** Starts anew, rather than throw, where the file is malformed or breaks the schema. The old one is kept beside it. */
  clearInvalidConfig?: boolean;
  /** Writes the file in another format. Each write then replaces all of its text. */
  serialize?: (value: T) => string | Uint8Array;
  /** Reads that format. */
  deserialize?: (text: string) => T;
  /** With `false`, a key is never split at its dots. */
  accessPropertiesByDotNotation?: boolean;
  /** Tells the listeners of changes that others make to the file. */
  watch?: boolean;
  /** Reads do not look at the file until the next write, or a change that `watch` finds. What they return is frozen. */
  cache?: boolean;
  /** The file's permissions, less the process's umask. They are applied at each write. */
  configFileMode?: number;
}
