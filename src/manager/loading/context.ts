import type { Catalog } from '../../core/catalog.js';
import type { EnclosingSection, VariableState } from '../../core/variable-state.js';
import type { Documented } from '../../model/change.js';
import { isWithin, nameBelow } from '../../model/names.js';
import type { ProblemHandler } from '../../model/problem.js';
import type { Migration, Profile, ProfileContext, WatchOptions } from '../../profile/profile.js';
import type { Heading } from '../../schema/group.js';
import { noteOf } from '../../schema/note.js';
import { ownName, removalsOf } from './places.js';
import { shapeOf } from './read-value.js';

/** A profile's part in its manager. */
export interface ContextOptions {
  readonly isTarget: boolean;
  /** The group that a set with `to` may write to it, if any. */
  readonly writes?: string;
  /** Whether this variable is saved to it. */
  readonly saves: (name: string) => boolean;
  readonly migrations: readonly Migration[];
  readonly watch: WatchOptions;
  readonly report: ProblemHandler;
}

function documented({ name, rules }: VariableState, profile: Profile, opened: readonly Heading[]): Documented {
  const { secret } = rules;
  return {
    name: ownName(name, profile),
    note: noteOf(rules, opened),
    value: secret || rules.default === undefined ? undefined : rules.encode(rules.default),
    shape: shapeOf(rules),
    env: rules.extras.env,
    isSecret: secret,
    oldNames: rules.renamedFrom.filter((old) => isWithin(old, profile.mount ?? '')).map((old) => ownName(old, profile)),
  };
}

/** A group's heading goes with the first of its variables. */
function documentedAll(variables: readonly VariableState[], profile: Profile, catalog: Catalog): Documented[] {
  const seen = new Set<EnclosingSection>();
  const open = (section: EnclosingSection | undefined): Heading[] => {
    if (!section || seen.has(section)) return [];
    seen.add(section);
    return [...open(section.parent), catalog.sections.get(section.name)?.heading ?? {}];
  };
  return variables.map((variable) => documented(variable, profile, open(variable.section)));
}

export function contextFor(profile: Profile, catalog: Catalog, options: ContextOptions): ProfileContext {
  const { isTarget, watch, report } = options;
  const mount = profile.mount ?? '';
  const variables = (): VariableState[] =>
    [...catalog.variables.values()].filter(({ name }) => (isTarget ? options.saves(name) : isWithin(name, mount)));
  let known: { readonly version: number; readonly names: string[] } | undefined;
  return {
    report,
    get names() {
      if (catalog.isSchemaless) return undefined;
      const { version } = catalog;
      if (known?.version !== version) known = { version, names: variables().map(({ name }) => ownName(name, profile)) };
      return known.names;
    },
    typeOf(name) {
      const full = nameBelow(mount, name);
      // Every read of a file asks for it, and a miss makes an index of all spellings.
      if (full === '') return undefined;
      return (catalog.variables.get(full) ?? catalog.alike(full)[0])?.rules.type;
    },
    describe: () => (catalog.isSchemaless ? [] : documentedAll(variables(), profile, catalog)),
    get hasSecrets() {
      return catalog.secrets.some(({ name }) => isWithin(name, mount));
    },
    secrets: () =>
      catalog.secrets
        .filter(({ name }) => isWithin(name, mount))
        .flatMap((secret) => removalsOf(secret, profile, catalog)),
    isTarget,
    migrations: isTarget ? options.migrations : [],
    allMigrations: options.migrations,
    watch,
  };
}
