import path from 'node:path';
import { app } from 'electron';
import { failure } from '../model/problem.js';
import { fileProfile } from '../profile/file/index.js';
import type { FileOptions } from '../profile/file/options.js';
import type { Profile } from '../profile/profile.js';

/** The options of `appProfiles`. Those of a file go to both files, but `create` and `codec` only to the user's. */
export interface AppOptions extends Omit<FileOptions, 'required' | 'readonly' | 'locked'> {
  /** The name of the user's file, whose extension gives its format. The default is `settings.json`. */
  readonly file?: string;
  /** The shipped file's path, from `app.getAppPath()`. The default is `defaults`, with the extension of `file`. */
  readonly defaults?: string;
}

/**
 * The defaults that are shipped with the app, read-only, under the user's file in the `settings` folder of `userData`.
 * @example new ProfileManager({ schema, profiles: appProfiles(), watch: true, autosave: true })
 */
export function appProfiles(options: AppOptions = {}): Profile[] {
  if (typeof options !== 'object') {
    throw failure('invalid-use', "appProfiles takes only options, such as { file: 'settings.xml' }");
  }
  const { file = 'settings.json', defaults = `defaults${path.extname(file)}`, create, codec, ...both } = options;
  const shipped = fileProfile(path.resolve(app.getAppPath(), defaults), { ...both, readonly: true });
  // Nothing in an archive changes, and the system cannot watch a path that leads through a file.
  if (/\.asar[\\/]/i.test(shipped.name)) delete shipped.watch;
  // In a folder of its own, since Chromium keeps files of its own in userData, one of them named Preferences.
  return [shipped, fileProfile(path.join(app.getPath('userData'), 'settings', file), { ...both, create, codec })];
}
