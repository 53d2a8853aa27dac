import {
  ConfigError,
  type Configuration,
  type Data,
  type Declaration,
  fileProfile,
  type Inspection,
  type Problem,
  type ProblemCode,
  type Profile,
  ProfileManager,
  type Variable,
} from '../index.js';
import { groupsAround, liesIn } from './entries.js';
import { refusal } from './errors.js';
import { migratingProfile } from './migrating.js';
import type { Heading, Headings } from './reference/about.js';
import type { Request } from './request.js';

/** After these, a whole file is missing from the values. */
const FATAL: readonly ProblemCode[] = [
  'missing-profile',
  'malformed-profile',
  'unreadable-profile',
  'limit-exceeded',
  'migration-failed',
];

/** `read` never writes. `edit` may change the file that is chosen, or else the last, and `create` may also make it. */
type Access = 'read' | 'edit' | 'create';

export function profilesOf({ files, migrations, chosen }: Request, access: Access): Profile[] {
  return files.map((file, at) => {
    const { path, options: given } = file;
    const isLast = at === files.length - 1;
    const isEdited = chosen ? file === chosen : isLast;
    // Where there is a choice of files to write, the others too may be yet to come.
    const required = isEdited ? access !== 'create' : !chosen;
    const options = { ...given, required, readonly: !isEdited || access === 'read' };
    return (isLast || isEdited) && migrations.length > 0
      ? migratingProfile({ path, options }, migrations)
      : fileProfile(path, options);
  });
}

type Members = Readonly<Record<string, unknown>>;
type AnyVariable = Variable<Members>;

/** With `merge` a layer gives only some members, which are no value of the variable, so each is converted by itself. */
function partAsData(variable: AnyVariable, { type, item, fields }: Declaration, value: unknown): Data {
  if (type === 'json' || value === null) return value as Data;
  if (type !== 'record' && type !== 'object') return variable.toData(value as Members);
  const members = Object.entries(value as Members).flatMap(([key, member]) => {
    const declared = item ?? fields?.[key];
    if (!declared || member === undefined) return [];
    return [[key, partAsData(variable.member(key) as AnyVariable, declared, member)] as const];
  });
  return Object.fromEntries(members);
}

/** A manager whose schema is known only at run time, with values as data that can be printed. */
export class Settings {
  readonly manager: ProfileManager;
  readonly config: Configuration;
  readonly #schema: Request['schema'];

  /** With `onProblem`, the profiles are watched. */
  constructor({ schema }: Request, profiles: readonly Profile[], onProblem?: (found: Problem) => void) {
    this.#schema = schema;
    this.manager = new ProfileManager({
      schema: schema as undefined,
      profiles,
      watch: onProblem !== undefined,
      onProblem: onProblem ?? (() => undefined),
    });
    this.config = this.manager.configuration;
  }

  /** Throws unless every file could be read. */
  requireFiles(): this {
    const fatal = this.manager.problems.filter(({ code, severity }) => severity === 'error' && FATAL.includes(code));
    if (fatal.length > 0) throw new ConfigError(fatal);
    return this;
  }

  /** Throws unless the schema declares the name or, with no schema, some file gives it. */
  variable(name: string): Inspection {
    const names = this.config.names();
    if (names.includes(name) || this.config.has(name)) return this.config.inspect(name);
    if (names.some((other) => other.length > name.length && liesIn(other, name)))
      throw refusal('unknown-variable', `${name} is a group, not a variable; "list ${name}" shows what it holds`, name);
    // The library's error offers the nearest name.
    if (this.#schema) this.config.find(name);
    throw refusal('unknown-variable', `no profile gives ${name}`, name);
  }

  headings(): Headings {
    const groups = new Set(this.#schema ? this.config.names().flatMap(groupsAround) : []);
    const headings = new Map<string, Heading>();
    for (const name of groups) {
      const { title, description } = this.#group(name) ?? {};
      if (title ?? description) headings.set(name, { title, description });
    }
    return headings;
  }

  #group(name: string): Heading | undefined {
    try {
      const found: Heading & { readonly type: string } = this.config.inspect(name);
      return found.type === 'group' ? found : undefined;
    } catch {
      // Only the dots in a key imply this group.
      return undefined;
    }
  }

  /** A value of this variable, masked if it is a secret. */
  shown(variable: Inspection, value: unknown): Data | undefined {
    return variable.secret && value !== undefined ? '[secret]' : this.revealed(variable, value);
  }

  revealed(variable: Inspection, value: unknown): Data | undefined {
    if (value === undefined) return undefined;
    const found = this.config.find(variable.name) as Variable<unknown> as AnyVariable;
    return variable.merge ? partAsData(found, variable, value) : found.toData(value as Members);
  }
}
