import path from 'node:path';
import { failure } from '../../model/problem.js';
import { fileProfile } from './index.js';
import type { FileOptions } from './options.js';
import type { Profile } from '../profile.js';

/** The options of `standardProfiles`. Those of a file go to every file, but `create` only to the user's. */
export interface StandardOptions extends Pick<
  FileOptions,
  'format' | 'root' | 'mount' | 'encoding' | 'create' | 'cache' | 'secretCodec'
> {
  /** The name of the files, whose extension gives their format. The default is `settings.json`. */
  readonly file?: string;
  /** By default `process.platform`. */
  readonly platform?: string;
  /** By default `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** The system's folders from low to high, and the user's. */
function foldersOf({ platform = process.platform, env = process.env }: StandardOptions): {
  system: string[];
  user: string;
} {
  const home = (platform === 'win32' ? env.USERPROFILE : env.HOME) || process.getBuiltinModule('node:os').homedir();
  if (platform === 'win32') {
    return {
      system: [env.PROGRAMDATA || env.ProgramData || 'C:\\ProgramData'],
      user: env.APPDATA || path.join(home, 'AppData', 'Roaming'),
    };
  }
  if (platform === 'darwin')
    return { system: ['/Library/Application Support'], user: path.join(home, 'Library', 'Application Support') };
  // XDG lists the most important folder first, and says to ignore relative ones.
  const listed = (env.XDG_CONFIG_DIRS ?? '').split(':').filter((folder) => path.isAbsolute(folder));
  const user =
    env.XDG_CONFIG_HOME && path.isAbsolute(env.XDG_CONFIG_HOME) ? env.XDG_CONFIG_HOME : path.join(home, '.config');
  return { system: listed.length > 0 ? [...new Set(listed)].reverse() : ['/etc/xdg'], user };
}

/**
 * The system's file, read-only, under the user's, in the places that Linux, macOS and Windows expect.
 * @example new ProfileManager({ schema, profiles: [...standardProfiles('myapp'), envProfile({ prefix: 'MYAPP_' })] })
 */
export function standardProfiles(appName: string, options: StandardOptions = {}): Profile[] {
  if (typeof appName !== 'string' || !/^(?!\.+$)[^/\\]+$/.test(appName)) {
    throw failure('invalid-use', "standardProfiles needs the program's name, which becomes the name of one folder");
  }
  const { system, user } = foldersOf(options);
  const fileIn = (folder: string): string => path.join(folder, appName, options.file ?? 'settings.json');
  const below = system.map((folder) => fileProfile(fileIn(folder), { ...options, create: false, readonly: true }));
  return [...below, fileProfile(fileIn(user), options)];
}
