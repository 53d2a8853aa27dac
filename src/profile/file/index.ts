import { findCharset } from '../../disk/charsets.js';
import { refuseOptionSlips } from '../../model/option-slips.js';
import { failure } from '../../model/problem.js';
import { absolutePath, type Codec, type FileOptions, type FilePath } from './options.js';
import { OpenFile } from './open-file.js';
import { openEntries } from './sealed/open-entries.js';
import type { Profile, ProfileContext } from '../profile.js';

const OPTIONS = [
  'format',
  'root',
  'mount',
  'encoding',
  'codec',
  'secretCodec',
  'required',
  'readonly',
  'locked',
  'create',
  'cache',
];

function isCodec(given: Partial<Codec> | null): boolean {
  return typeof given?.decode === 'function' && typeof given.encode === 'function';
}

/**
 * A file of settings. A plain path among a manager's `profiles` is short for this.
 * @example fileProfile('/etc/myapp/policy.xml', { locked: true })
 */
export function fileProfile(path: FilePath, options: FileOptions = {}): Profile {
  const name = absolutePath(path);
  refuseOptionSlips(options, OPTIONS, 'fileProfile');
  const { mount, readonly, locked, encoding, format, cache, secretCodec } = options;
  if (encoding !== undefined && (typeof encoding !== 'string' || !findCharset(encoding)))
    throw failure('invalid-use', `there is no encoding "${encoding}"`);
  if (format && typeof format.parse !== 'function')
    throw failure('invalid-use', 'format must be a Format, such as xml()');
  if (secretCodec !== undefined && !isCodec(secretCodec))
    throw failure(
      'invalid-use',
      'secretCodec must have the functions decode and encode; a promise of one must be awaited',
    );
  const fixed = { ...options, cache: cache === undefined ? undefined : absolutePath(cache) };
  // Each manager has its own idea of what the file last held.
  const files = new WeakMap<ProfileContext, OpenFile>();
  const open = (context: ProfileContext): OpenFile => {
    const file = files.get(context) ?? new OpenFile(name, fixed, context);
    files.set(context, file);
    return file;
  };
  return {
    name,
    mount,
    readonly,
    locked,
    rebases: true,
    savesMount: true,
    unseal: (entries, shape) => openEntries(entries, shape, secretCodec),
    holdsPlainSecrets: (context) => secretCodec !== undefined && open(context).holdsPlainSecrets(),
    read: (context) => open(context).read(),
    write: (changes, context, how) => open(context).save(changes, how),
    writeSync: (changes, context, how) => open(context).saveSync(changes, how),
    watch: (changed, context) => open(context).watch(changed),
    backup: (to, context) => open(context).backup(to),
    restore: (from, context, check) => open(context).restore(from, check),
  };
}
