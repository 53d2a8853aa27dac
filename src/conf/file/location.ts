import { homedir } from 'node:os';
import path from 'node:path';
import type { StoreOptions } from '../options.js';

type Location = Pick<StoreOptions<never>, 'cwd' | 'projectName' | 'projectSuffix' | 'configName' | 'fileExtension'>;

function folderOfProject({ projectName, projectSuffix = 'nodejs' }: Location): string {
  if (!projectName) throw new Error('a store needs the `projectName` option, or `cwd`');
  if (typeof projectName !== 'string') throw new TypeError('`projectName` must be a string');
  const name = projectSuffix ? `${projectName}-${projectSuffix}` : projectName;
  if (/[/\\\0]|^\s*\.{0,2}\s*$/.test(name)) throw new Error(`"${name}" cannot be the name of a folder; give \`cwd\``);

  const { APPDATA = '', XDG_CONFIG_HOME = '' } = process.env;
  if (process.platform === 'darwin') return path.join(homedir(), 'Library', 'Preferences', name);
  if (process.platform === 'win32')
    return path.join(APPDATA || path.join(homedir(), 'AppData', 'Roaming'), name, 'Config');
  return path.join(XDG_CONFIG_HOME || path.join(homedir(), '.config'), name);
}

/** The absolute path of a store's file. */
export function locate(options: Location): string {
  const { cwd = '', configName = 'config', fileExtension = 'json' } = options;
  const folder = path.resolve(cwd || folderOfProject(options));
  const extension = fileExtension ? fileExtension.replace(/^\.+/, '') : '';
  const file = path.resolve(folder, extension ? `${configName}.${extension}` : configName);
  const inside = path.relative(folder, file);
  if (inside === '' || inside.split(path.sep)[0] === '..' || path.isAbsolute(inside))
    throw new TypeError(`the name and extension of a store must lead to a file inside ${folder}, not to ${file}`);
  return file;
}
