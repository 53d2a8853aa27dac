import { readDotenv } from '../../formats/dotenv/read.js';
import { refuseOptionSlips } from '../../model/option-slips.js';
import { failure, warning } from '../../model/problem.js';
import { absolutePath, type FilePath } from '../file/options.js';
import type { Profile } from '../profile.js';
import { entriesOfEnvironment, type Given } from './entries.js';
import type { Look } from './look.js';
import { environmentOf } from './open-environment.js';

/** The options of `envProfile`. */
export interface EnvOptions {
  /** Only the variables that start with it are read, and those that `env` options name. On Windows, in any letter case. */
  readonly prefix: string;
  /** By default `process.env`, as it is at each read. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** A .env file to read in place of the process's environment. A missing one gives nothing. */
  readonly file?: FilePath;
}

function variablesOf(env: NonNullable<EnvOptions['env']>): Given[] {
  return Object.entries(env).flatMap(([name, text]) => (text === undefined ? [] : { name, text: () => text }));
}

function variablesIn(file: string, look: Look): Given[] {
  const source = look.textOf(file) ?? '';
  look.isCutOff = source !== '' && !source.endsWith('\n');
  const variables = new Map<string, Given>();
  for (const { key, text, line, column } of readDotenv(source, look).children ?? []) {
    const lost = variables.get(key);
    const reason = `this name is given again on line ${line}, and only the last counts`;
    if (lost) look.report(warning('ambiguous-entry', reason, { line: lost.line, column: lost.column }));
    variables.set(key, { name: key, text: () => text, line, column });
  }
  return [...variables.values()];
}

/**
 * Settings from the environment, or from a .env file. `_` or `__` parts a name, and letter case does not matter. With
 * `_FILE` after it, a name gives the path of a file that holds the value. It is never saved to.
 * @example envProfile({ prefix: 'X_' }) // reads X_APP_LOG_LEVEL as App.logLevel
 */
export function envProfile(options: EnvOptions): Profile {
  const { prefix, env, file } = (options as EnvOptions | undefined) ?? {};
  if (typeof prefix !== 'string')
    throw failure('invalid-use', "envProfile needs a prefix, such as { prefix: 'MYAPP_' }");
  refuseOptionSlips(options, ['prefix', 'env', 'file'], 'envProfile');
  if (env !== undefined && file !== undefined) throw failure('invalid-use', 'envProfile takes env or file, not both');
  const path = file === undefined ? undefined : absolutePath(file);
  return {
    name: path ?? 'env',
    ...environmentOf((look, context) => {
      const given = path === undefined ? variablesOf(env ?? process.env) : variablesIn(path, look);
      // Windows ignores the letter case of a variable's name, and some of its shells change it.
      return entriesOfEnvironment(given, { prefix, ignoresCase: process.platform === 'win32' }, context, look);
    }),
  };
}
