import type { Catalog } from '../../core/catalog.js';
import { ConfigurationState } from '../../core/configuration-state.js';
import { adopt } from '../../core/extending/catalog-changes.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { ConfigError, failure, isError, type Problem, textOf } from '../../model/problem.js';
import type { Content } from '../../model/tree/tree.js';
import type { Profile } from '../../profile/profile.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';
import { ProfileStack } from '../profile-stack.js';

/** Throws unless `content` could take the place of what `target` holds. It is tried on a configuration of its own. */
export function checkBackup(
  content: Content,
  target: LoadedProfile,
  loadedProfiles: readonly LoadedProfile[],
  { schema, extensions }: { readonly schema: unknown; readonly extensions: Iterable<Catalog> },
): void {
  const state = new ConfigurationState(schema);
  for (const extension of extensions) adopt(state.catalog, extension);
  const stack = new ProfileStack(state, { migrations: [], watch: {} });
  const standIn = (loaded: LoadedProfile): Profile =>
    loaded === target
      ? { name: '', mount: target.profile.mount, unseal: target.profile.unseal, read: () => content }
      : {
          name: loaded.profile.name,
          locked: loaded.profile.locked,
          unseal: loaded.profile.unseal,
          read: () => loaded.entries,
        };
  const tried = stack.open(loadedProfiles.map(standIn));
  stack.replace(tried);
  const own = tried[loadedProfiles.indexOf(target)];

  // A file that matches nothing in the schema is most likely the wrong one, unless the profile has its names too.
  let isKnown = false as boolean;
  const present = NameIndex.of(target.entries);
  NameIndex.of(own?.entries ?? []).eachValue((name) => (isKnown ||= present.find(name).length > 0));
  const problems = stack.problems.filter(({ profile }) => profile === '').map(withoutProfile);
  const isWrongFile = own?.isForeign && !isKnown;
  if (isWrongFile && problems.length === 0) throw failure('unknown-variable', 'nothing in the file matches the schema');
  if (isWrongFile || problems.some(isError)) throw new ConfigError(problems);
}

/** The profile knows which file it is restoring, and puts that in. */
function withoutProfile(found: Problem): Problem {
  return { ...found, profile: undefined, message: textOf(found), details: found.details };
}
