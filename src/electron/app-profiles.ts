import fs from 'node:fs';
import path from 'node:path';
import { app } from 'electron';
import { failure, warning } from '../model/problem.js';
import { fileProfile } from '../profile/file/index.js';
import type { FileOptions } from '../profile/file/options.js';
import type { Profile } from '../profile/profile.js';

/** The options of `appProfiles`. Those of a file go to both files, but `create` and the codecs only to the user's. */
export interface AppOptions extends Omit<FileOptions, 'required' | 'readonly' | 'locked'> {
  /** The name of the user's file, whose extension gives its format. The default is `settings.json`. */
  readonly file?: string;
  /**
   * The shipped file's path, from `app.getAppPath()`. If it is given and the file is missing, that is a warning.
   * The default is `defaults`, with the extension of `file`.
   */
  readonly defaults?: string;
}

/** Where the user's files are. Chromium keeps files of its own in userData, one of them named Preferences. */
export function settingsFolder(): string {
  return path.join(app.getPath('userData'), 'settings');
}

/** A packager that leaves the file out says nothing, and the app would run on the schema's defaults. */
function warnIfMissing(shipped: Profile): void {
  const read = shipped.read.bind(shipped);
  shipped.read = (context) => {
    const content = read(context);
    if (!fs.existsSync(shipped.name)) {
      context.report(
        warning('missing-profile', 'the shipped defaults do not exist; is the file packaged with the app?'),
      );
    }
    return content;
  };
}

/**
 * The defaults that are shipped with the app, read-only, under the user's file in the `settings` folder of `userData`.
 * @example new ProfileManager({ schema, profiles: appProfiles(), watch: true, autosave: true })
 */
export function appProfiles(options: AppOptions = {}): Profile[] {
  if (typeof options !== 'object') {
    throw failure('invalid-use', "appProfiles takes only options, such as { file: 'settings.xml' }");
  }
  const {
    file = 'settings.json',
    defaults = `defaults${path.extname(file)}`,
    create,
    codec,
    secretCodec,
    ...both
  } = options;
  const shipped = fileProfile(path.resolve(app.getAppPath(), defaults), { ...both, readonly: true });
  // Nothing in an archive changes, and the system cannot watch a path that leads through a file.
  if (/\.asar[\\/]/i.test(shipped.name)) delete shipped.watch;
  if (options.defaults !== undefined) warnIfMissing(shipped);
  return [shipped, fileProfile(path.join(settingsFolder(), file), { ...both, create, codec, secretCodec })];
}
