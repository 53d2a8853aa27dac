import { failure } from '../model/problem.js';
import type { Profile } from './profile.js';

/** The options of `envProfile`. */
export interface EnvOptions {
  /** Only the variables that start with it are read. On Windows, in any letter case. */
  readonly prefix: string;
  /** By default `process.env`, as it is at each read. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/**
 * Settings from the environment. `__` parts a name, and letter case does not matter. It is never saved to.
 * @example envProfile({ prefix: 'X_' }) // reads X_APP__PORT as App.port
 */
export function envProfile(options: EnvOptions): Profile {
  const { prefix, env } = (options as EnvOptions | undefined) ?? {};
  if (typeof prefix !== 'string')
    throw failure('invalid-use', "envProfile needs a prefix, such as { prefix: 'MYAPP_' }");
  // Windows ignores the letter case of a variable's name, and some of its shells change it.
  const fold = (text: string): string => (process.platform === 'win32' ? text.toUpperCase() : text);
  const isOurs = (name: string): boolean =>
    name.length > prefix.length && fold(name.slice(0, prefix.length)) === fold(prefix);
  return {
    name: 'env',
    read: () =>
      Object.entries(env ?? process.env)
        .filter(([name, text]) => isOurs(name) && text !== undefined)
        .map(([name, text]) => ({ key: name.slice(prefix.length).replaceAll('__', '.'), text, textOnly: true })),
  };
}
