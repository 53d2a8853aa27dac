import fs from 'node:fs';
import path from 'node:path';
import { attempt, explained, hasCode } from '../../disk/system-errors.js';
import { refuseUnknownOptions } from '../../model/option-slips.js';
import { failure } from '../../model/problem.js';
import { absolutePath, type FilePath } from '../file/options.js';
import type { Profile } from '../profile.js';
import { entriesOfEnvironment, type Given } from './entries.js';
import type { Look } from './look.js';
import { environmentOf } from './open-environment.js';

/** The options of `folderProfile`. */
export interface FolderOptions {
  /** The group that the folder holds: with `mount: 'Db'`, its file `password` is `Db.password`. */
  readonly mount?: string;
  /** A missing folder is then a problem, not an empty layer. */
  readonly required?: boolean;
  /** Its values beat all others, and cannot be set. */
  readonly locked?: boolean;
}

/** Kubernetes keeps each version of the files in a folder of its own, and swaps this link to the newest. */
const VERSION_LINK = '..data';
const MOST_READS = 5;

/** The names of the files in a folder, or `undefined` if there is no such folder. */
function filesIn(folder: string): string[] | undefined {
  try {
    const isFolder = (name: string): boolean =>
      attempt(() => fs.statSync(path.join(folder, name)).isDirectory()) === true;
    return fs.readdirSync(folder).filter((name) => !name.startsWith('.') && !isFolder(name));
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    const reason = hasCode(error, 'ENOTDIR') ? 'this is a file, not a folder' : explained(error);
    throw failure('unreadable-profile', `the folder cannot be read: ${reason}`, { cause: error });
  }
}

function versionOf(folder: string): string | undefined {
  return attempt(() => fs.realpathSync(path.join(folder, VERSION_LINK)));
}

/** A version's files are read where they lie, as the links to them come and go one by one. */
function variablesIn(folder: string, version: string | undefined, look: Look): Given[] {
  const homes = new Map<string, string>();
  for (const home of version === undefined ? [folder] : [folder, version])
    for (const name of filesIn(home) ?? []) homes.set(name, home);
  return [...homes.keys()].sort().map((name) => {
    let read: { text: string | undefined } | undefined;
    const file = path.join(homes.get(name) ?? folder, name);
    return { name, text: () => (read ??= { text: look.ownFile(file, path.join(folder, name)) }).text };
  });
}

/**
 * A folder with a file for each value, as Docker and Kubernetes mount secrets. A file is named as a variable of the
 * environment is, with no prefix, and its last line end is left out. It is never saved to.
 * @example folderProfile('/run/secrets') // reads the file db_password as Db.password
 */
export function folderProfile(path: FilePath, options: FolderOptions = {}): Profile {
  const folder = absolutePath(path);
  refuseUnknownOptions(options, ['mount', 'required', 'locked'], 'folderProfile');
  const { mount, required, locked } = options;
  return {
    name: folder,
    mount,
    locked,
    ...environmentOf((look, context) => {
      look.paths.add(folder);
      if (required && !filesIn(folder)) throw failure('missing-profile', 'the folder is required, and does not exist');
      for (let reads = 0; reads < MOST_READS; reads++) {
        const version = versionOf(folder);
        const given = variablesIn(folder, version, look);
        const entries = entriesOfEnvironment(given, { prefix: '', ignoresCase: true }, context, look);
        // The old version is deleted after a swap, and may have been half gone.
        if (versionOf(folder) === version) return entries;
        look.problems.length = 0;
      }
      throw failure('unreadable-profile', 'the folder cannot be read: another program keeps replacing its files');
    }),
  };
}
