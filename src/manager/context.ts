import type { Catalog } from '../core/catalog.js';
import type { Slot } from '../core/slot.js';
import type { Documented } from '../model/change.js';
import { isWithin, joinName } from '../model/names.js';
import type { ProblemHandler } from '../model/problem.js';
import type { Migration, Profile, ProfileContext, WatchOptions } from '../profile/profile.js';
import { shapeOf } from './read-value.js';

/** A profile's part in its manager. */
export interface Role {
  readonly isTarget: boolean;
  /** Whether this variable is saved to it. */
  readonly saves: (name: string) => boolean;
  readonly migrations: readonly Migration[];
  readonly watch: WatchOptions;
  readonly report: ProblemHandler;
}

/** A variable's name as a profile knows it: below its mount. */
export function ownName(name: string, { mount }: Profile): string {
  return mount ? name.slice(mount.length + 1) : name;
}

function documented({ name, rules }: Slot, profile: Profile): Documented {
  const { description, expected, required, secret } = rules;
  const allowed = `${expected}${required ? ', required' : ''}${secret ? ', secret' : ''}`;
  return {
    name: ownName(name, profile),
    note: (description ? `${description} (${allowed})` : allowed).replace(/[\s\p{Cc}]+/gu, ' '),
    value: secret || rules.default === undefined ? undefined : rules.encode(rules.default),
    shape: shapeOf(rules),
  };
}

export function contextFor(profile: Profile, catalog: Catalog, role: Role): ProfileContext {
  const { isTarget, watch, report } = role;
  const mount = profile.mount ?? '';
  const slots = (): Slot[] =>
    [...catalog.slots.values()].filter(({ name }) => (isTarget ? role.saves(name) : isWithin(name, mount)));
  let names: string[] | undefined;
  return {
    report,
    get names() {
      return catalog.open ? undefined : (names ??= slots().map(({ name }) => ownName(name, profile)));
    },
    typeOf(name) {
      const full = joinName(mount, name);
      return (catalog.slots.get(full) ?? catalog.alike(full)[0])?.rules.type;
    },
    describe: () => (catalog.open ? [] : slots().map((slot) => documented(slot, profile))),
    hasSecrets: catalog.secrets.some(({ name }) => isWithin(name, mount)),
    isTarget,
    migrations: isTarget ? role.migrations : [],
    watch,
  };
}
