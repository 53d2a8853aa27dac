import type { Catalog } from '../core/catalog.js';
import { isList } from '../model/data.js';
import { groupsAround, offerName } from '../model/names.js';
import { type ConfigError, failure } from '../model/problem.js';
import type { Name, SectionName } from '../schema/infer.js';

/** What a mirror may do. The empty name is the group of all variables. No group stands for a secret in it. */
export interface ServeOptions<S = undefined> {
  /** The variables and groups that it sees. By default, all but secrets. A secret must be listed by its own name. */
  readonly read?: readonly (Name<S> | SectionName<S>)[];
  /** Those that it may set and reset, as far as it sees them. By default, none. */
  readonly write?: readonly (Name<S> | SectionName<S>)[];
}

export interface Access {
  readonly read: ReadonlySet<string>;
  readonly write: ReadonlySet<string>;
}

export function covers(list: ReadonlySet<string>, name: string, secret = false): boolean {
  return list.has(name) || (!secret && (list.has('') || groupsAround(name).some((group) => list.has(group))));
}

export function notWritable(name: string): ConfigError {
  return failure('forbidden', `${name} may not be changed from here; the host's write option does not list it`, {
    name,
  });
}

function checked(option: string, list: unknown, { isSchemaless, variables, sections }: Catalog): Set<string> {
  if (!isList(list) || !list.every((name) => typeof name === 'string')) {
    throw failure('invalid-use', `${option} must be a list of names, such as ['Window', 'App.theme']`);
  }
  const known = [...variables.keys(), ...sections.keys()];
  // A key with dots in it makes groups that the schema does not declare.
  const names = new Set([...known, ...known.flatMap(groupsAround)]);
  const name = isSchemaless ? undefined : list.find((entry) => !names.has(entry));
  if (name === undefined) return new Set(list);
  const text = `${option} lists ${name}, which is no variable or group of the schema${offerName(name, known)}`;
  throw failure('unknown-variable', text, { name });
}

/** Checks the options, since a slip in them would silently share too much or too little. */
export function accessOf(options: Partial<Record<keyof Access, unknown>>, catalog: Catalog): Access {
  const { read = [''], write = [], ...others } = options;
  const [stray] = Object.keys(others);
  if (stray !== undefined)
    throw failure('invalid-use', `there is no option ${stray}${offerName(stray, ['read', 'write'])}`);
  const access = { read: checked('read', read, catalog), write: checked('write', write, catalog) };
  for (const name of access.write) {
    const variable = catalog.variables.get(name);
    if (variable && !covers(access.read, name, variable.rules.secret)) {
      throw failure('invalid-use', `write lists ${name}, so read must list it too`, { name });
    }
  }
  return access;
}
