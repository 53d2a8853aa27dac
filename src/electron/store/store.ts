import path from 'node:path';
import { Conf, type Options as ConfOptions } from '../../conf/conf.js';
import type { MigrationContext, StoreOptions } from '../../conf/options.js';
import { appFacts, electron, shareFacts } from './app-facts.js';

export type { Schema } from '../../conf/types.js';

/** The options of a Store. */
export interface Options<T extends object> extends Omit<
  StoreOptions<T>,
  'configName' | 'projectName' | 'projectSuffix'
> {
  /** The file's name, without its extension. The default is `config`. */
  name?: string;
  /** The file's folder. The default is the app's `userData`, which is also where a relative path starts. */
  cwd?: string;
  /** The version that `migrations` lead to. The default is the app's. */
  projectVersion?: string;
  /**
   * Steps by version or semver range. Those between the file's version and `projectVersion` run at start.
   * @example { '2.0.0': (store) => store.delete('legacy') }
   */
  migrations?: Record<string, (store: Store<T>) => void>;
  /** Called before each of them. */
  beforeEachMigration?: (store: Store<T>, context: MigrationContext) => void;
}

function folderOf(cwd: string, userData: string | undefined): string {
  if (path.isAbsolute(cwd)) return cwd;
  if (userData !== undefined) return path.join(userData, cwd);
  throw new Error("outside Electron's main process and renderers there is no userData; give an absolute `cwd`");
}

function confOptionsOf<T extends object>(given: Readonly<Options<T>> | undefined): ConfOptions<T> {
  const { name, cwd, projectVersion, ...others } = { ...given };
  const facts = appFacts();
  return {
    // The store that migrations are given is this very one.
    ...(others as ConfOptions<T>),
    configName: name ?? 'config',
    cwd: folderOf(cwd ?? '', facts?.userData),
    projectVersion: projectVersion || facts?.version,
  };
}

/**
 * The store of the `electron-store` package, on the same file: a Conf in the app's `userData`.
 * @example
 * const store = new Store({ defaults: { theme: 'light' } });
 * store.set('window.width', 800);
 */
export class Store<T extends object = Record<string, unknown>> extends Conf<T> {
  /** Lets renderers with Node access make stores. Call it in the main process, unless that makes a store itself. */
  static initRenderer(): void {
    if (!shareFacts()) throw new Error("`Store.initRenderer()` can be called only in Electron's main process");
  }

  /** Reads the file, migrates it, and writes the defaults that it lacks. */
  constructor(options?: Readonly<Options<T>>) {
    super(confOptionsOf(options));
  }

  /** Opens the file in the program that the system has for it. Rejects with the system's reason if that fails. */
  async openInEditor(): Promise<void> {
    const { shell } = electron();
    if (!shell) throw new TypeError("`openInEditor` needs Electron's `shell`, which this process lacks");
    const reason = await shell.openPath(this.path);
    if (reason) throw new Error(reason);
  }
}
