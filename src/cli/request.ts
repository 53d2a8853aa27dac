// From the options of the command line to what they stand for.
import { createRequire } from 'node:module';
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type FileOptions, type Migration, type Schema, xml } from '../index.js';
import { messageOf, refusal, UsageError } from './errors.js';
import { Output } from './output.js';

export interface Flags {
  readonly profile?: readonly string[];
  readonly schema?: string;
  readonly root?: readonly string[];
  readonly encoding?: readonly string[];
  readonly keys?: readonly string[];
  readonly json?: boolean;
}

export interface Choice {
  readonly to?: string;
  readonly from?: string;
}

export interface File {
  readonly path: string;
  readonly options: FileOptions;
}

interface SchemaModule {
  readonly schema: Schema | undefined;
  readonly migrations: readonly Migration[];
}

export interface Request extends SchemaModule {
  /** From low to high. */
  readonly files: readonly File[];
  /** The one of them that `--to` or `--from` names. */
  readonly chosen?: File;
  /** The options that were given for all files. */
  readonly options: FileOptions;
  readonly output: Output;
}

/** `--keys` leaves these files in their own format. */
const NOT_XML = /\.(?:json[c5]?|ini|ya?ml|toml|env(?:\.\w+)?)$/i;

/** A path in the form in which it is compared. */
function keyOf(file: string): string {
  return process.platform === 'win32' ? file.toLowerCase() : file;
}

/** Reads `NAME` and `FILE=NAME`. Gives the name for a file, or with no file the one for all. */
function perFile(
  option: string,
  words: readonly string[],
  paths: readonly string[],
): (file?: string) => string | undefined {
  const given = new Map<string | undefined, string>();
  for (const word of words) {
    const at = word.lastIndexOf('=');
    const file = at < 0 ? undefined : path.resolve(word.slice(0, at));
    if (file !== undefined && !paths.map(keyOf).includes(keyOf(file)))
      throw new UsageError(`${option} names ${file}, which no -p gives`);
    if (at === word.length - 1) throw new UsageError(`${option} needs a name`);
    given.set(file && keyOf(file), word.slice(at + 1));
  }
  return (file) => given.get(file && keyOf(file)) ?? given.get(undefined);
}

async function exportsOf(file: string): Promise<Partial<Record<string, unknown>>> {
  if (!existsSync(file)) throw refusal('invalid-schema', `the schema's module ${file} does not exist`);
  try {
    const module = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
    // Of a CommonJS module, Node guesses the named exports, and misses some.
    const isCommonJs = realpathSync(file) in createRequire(import.meta.url).cache;
    return isCommonJs ? { ...module, ...(module.default as object) } : module;
  } catch (thrown) {
    throw refusal('invalid-schema', `the schema's module ${file} cannot be loaded: ${messageOf(thrown)}`);
  }
}

async function loadSchema(file: string): Promise<SchemaModule> {
  const exported = await exportsOf(file);
  const { schema = exported.default, migrations = [] } = exported;
  if (typeof schema !== 'object' || schema === null)
    throw refusal('invalid-schema', `${file} must export the schema, as "schema" or as its default export`);
  if (!Array.isArray(migrations) || migrations.some((step) => typeof step !== 'function'))
    throw refusal('invalid-schema', `the "migrations" that ${file} exports must be a list of functions`);
  return { schema: schema as Schema, migrations: migrations as Migration[] };
}

export async function requestOf(flags: Flags): Promise<Request> {
  if (flags.profile?.includes('') || flags.schema === '') throw new UsageError('-p and --schema need a path');
  const paths = (flags.profile ?? []).map((file) => path.resolve(file));
  const root = perFile('--root', flags.root ?? [], paths);
  const encoding = perFile('--encoding', flags.encoding ?? [], paths);
  const keys = perFile('--keys', flags.keys ?? [], paths);
  const optionsOf = (file?: string): FileOptions => {
    const names = (NOT_XML.test(file ?? '') ? undefined : keys(file))?.split(',').map((name) => name.trim());
    return { root: root(file), encoding: encoding(file), format: names && xml({ keys: names }) };
  };
  const module =
    flags.schema === undefined ? { schema: undefined, migrations: [] } : await loadSchema(path.resolve(flags.schema));
  return {
    ...module,
    files: paths.map((file) => ({ path: file, options: optionsOf(file) })),
    options: optionsOf(),
    output: new Output(flags.json === true),
  };
}

/** The file that edits go to, unless another is chosen. Throws if there is none. */
export function lastFile({ files }: Request): File {
  const file = files.at(-1);
  if (!file) throw new UsageError('name a settings file with -p FILE');
  return file;
}

/** The request, with its edits going to the file that `--to` or `--from` names. */
export function editing(request: Request, { to, from }: Choice): Request {
  if (to !== undefined && from !== undefined) throw new UsageError('give either --from or --to');
  const given = to ?? from;
  if (given === undefined) return request;
  lastFile(request);
  const chosen = request.files.findLast((file) => keyOf(file.path) === keyOf(path.resolve(given)));
  if (chosen) return { ...request, chosen };
  const files = request.files.map((file) => file.path).join(', ');
  throw new UsageError(
    `${to === undefined ? '--from' : '--to'} names "${given}", which no -p gives; the files are ${files}`,
  );
}
