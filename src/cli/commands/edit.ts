// The commands that change a file: set and unset.
import { ConfigError, type Data, type Declaration, type Entry, type Profile } from '../../index.js';
import { asEntries, liesIn, named } from '../entries.js';
import { refusal, UsageError } from '../errors.js';
import { withoutPlace } from '../output.js';
import { lastFile, type Request } from '../request.js';
import { profilesOf, Settings } from '../settings.js';
import { storing } from '../storing.js';
import { valueOfType, type ValueType } from '../value-type.js';

const TYPED = 'the command line';

interface Stray {
  readonly path: readonly (string | number)[];
  /** Those that are declared there. */
  readonly fields: readonly string[];
}

/** A field that the declaration lacks. Reading a profile passes over those, and here that would lose it. */
function strayField(value: unknown, { type, item, fields, types }: Declaration): Stray | undefined {
  if (type === 'union') {
    const forms = types?.filter((form) => (Array.isArray(value) ? !form.fields : form.type !== 'list')) ?? [];
    const holders = forms.filter((form) => form.item ?? form.fields ?? form.types ?? form.type === 'json');
    const strays = holders.map((form) => strayField(value, form));
    return strays.includes(undefined) ? undefined : strays[0];
  }
  for (const [key, part] of Object.entries(typeof value === 'object' ? (value ?? {}) : {})) {
    const field = Object.entries(fields ?? {}).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1];
    if (fields && !field) return { path: [key], fields: Object.keys(fields) };
    const declared = item ?? field ?? types?.[Number(key)];
    const inner = declared && strayField(part, declared);
    if (inner !== undefined) return { ...inner, path: [Array.isArray(value) ? Number(key) : key, ...inner.path] };
  }
  return undefined;
}

function isSavedByMember({ type, key, merge }: Declaration): boolean {
  return type === 'record' || type === 'json' || key !== undefined || merge === true;
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value that the topmost profile made of the text. */
function typedValue(settings: Settings, name: string, text: string): string {
  const variable = settings.variable(name);
  const problems = settings.manager.problems.filter(({ profile }) => profile === TYPED);
  if (problems.length > 0)
    throw new ConfigError(problems.map((found) => ({ ...withoutPlace(found), severity: 'error' })));
  if (variable.source !== TYPED)
    throw refusal('invalid-value', `${name} needs a value; "unset ${name}" removes it`, name, { rule: 'required' });
  const stray = strayField(jsonIn(text), variable);
  if (stray !== undefined) {
    const path = variable.secret ? undefined : stray.path;
    const text = `${name} has no field ${path?.join('.') ?? 'of that name'}`;
    throw refusal('invalid-value', text, name, { rule: 'field', fields: stray.fields, path });
  }
  return settings.config.get(name) as string;
}

async function save({ output }: Request, { manager }: Settings): Promise<void> {
  await manager.save();
  output.problems(manager.problems);
}

/** The files above the chosen one that give the variable too, from low to high. */
function higherGivers(request: Request, name: string): string[] {
  const { files, chosen } = request;
  const higher = chosen ? files.slice(files.indexOf(chosen) + 1).map(({ path }) => path) : [];
  if (higher.length === 0) return [];
  const { config } = new Settings(request, profilesOf(request, 'create')).requireFiles();
  const layers = config.has(name) ? config.inspect(name).layers : [];
  return higher.filter((path) => layers.some(({ source }) => source === path));
}

function warnOfWinner({ output }: Request, { merge }: Declaration, name: string, givers: readonly string[]): void {
  const profile = givers.at(-1);
  if (profile === undefined) return;
  const message = `${profile}: this higher file gives ${name} too, and ${merge ? 'its members still win' : 'still wins'}`;
  output.problems([{ code: 'ambiguous-entry', severity: 'warning', message, name, profile }]);
}

/** What to set, and the profiles to set it among. */
interface Assignment {
  readonly name: string;
  readonly text: string;
  /** What `--type` made of the text. */
  readonly value: Data | undefined;
  readonly files: () => Profile[];
}

function setUndeclared(request: Request, { name, text, value, files }: Assignment): Settings {
  const profiles = files().map((profile) =>
    value === undefined || profile.readonly ? profile : storing(value, profile),
  );
  const settings = new Settings(request, profiles).requireFiles();
  settings.config.set(name, text, { to: request.chosen?.path });
  return settings;
}

function setDeclared(request: Request, { name, text, value, files }: Assignment): Settings {
  const content = value === undefined ? [{ key: name, text, textOnly: true }] : { [name]: value };
  // Above the files, so that a group's check sees the new value beside their others, even where it mends the group.
  const typed: Profile = { name: TYPED, read: () => content };
  const withTyped = new Settings(request, [...files(), typed]).requireFiles();
  const checked = typedValue(withTyped, name, text);
  // A save writes the members that a set changes, and above the typed ones it would change none.
  const settings = isSavedByMember(withTyped.variable(name))
    ? new Settings(request, files()).requireFiles()
    : withTyped;
  settings.config.set(name, checked, { to: request.chosen?.path });
  return settings;
}

export async function set(request: Request, name: string, text: string, type?: ValueType): Promise<void> {
  lastFile(request);
  if (name === '') throw new UsageError('the name must not be empty');
  const value = type && valueOfType(type, text, name);
  const givers = higherGivers(request, name);
  // A value that higher files hide is judged without them, as that is when it shows, and takes no member from them.
  const end = request.chosen && givers.length > 0 ? request.files.indexOf(request.chosen) + 1 : undefined;
  const files = (): Profile[] => profilesOf(request, 'create').slice(0, end);
  const settings = (request.schema ? setDeclared : setUndeclared)(request, { name, text, value, files });
  await save(request, settings);
  warnOfWinner(request, settings.config.inspect(name), name, givers);
}

export async function unset(request: Request, name: string): Promise<void> {
  const { path } = request.chosen ?? lastFile(request);
  // A value that is bad is in no layer, and is just what one may want to unset.
  let entries: readonly Entry[] = [];
  const profiles = profilesOf(request, 'edit').map((profile): Profile =>
    profile.readonly ? profile : { ...profile, read: (context) => (entries = asEntries(profile.read(context))) },
  );
  const settings = new Settings(request, profiles).requireFiles();
  const variable = settings.variable(name);
  const isGiven =
    variable.layers.some(({ source }) => source === path) ||
    settings.manager.problems.some((found) => found.profile === path && found.name === name) ||
    named(entries).some(([other]) => other.length === name.length && liesIn(other, name));
  if (!isGiven) throw refusal('missing-value', `${name} is not set in ${path}`, name, { rule: 'required' });
  const givers = higherGivers(request, name);
  settings.config.reset(name, { from: request.chosen?.path });
  await save(request, settings);
  warnOfWinner(request, variable, name, givers);
}
