import { accessOf, type ServeOptions } from '../../bridge/access.js';
import { Host } from '../../bridge/host.js';
import type { Conf } from '../../conf/conf.js';
import { Configuration } from '../../core/configuration.js';
import { ProfileManager } from '../../manager/profile-manager.js';
import { notOurs } from '../../model/problem.js';
import type { Schema } from '../../schema/group.js';
import { Pages } from './pages.js';
import { QuitWatcher } from './quit.js';
import { route } from './routes.js';
import { trustIn } from './senders.js';
import { isStore, ServedStore, type Store } from './store/served-store.js';
import { requireElectron } from '../version.js';

/** The options of `serveWindows`. */
export interface WindowsOptions<S = undefined> extends ServeOptions<S> {
  /**
   * Where served pages may be, beside `file:` URLs.
   * @example app.isPackaged ? ['app://main'] : ['http://localhost:5173']
   */
  readonly origins?: readonly string[];
}

/**
 * Shares a Store or Conf with the pages that call `windowStore`. `read` and `write` list its keys, each with all that
 * is inside it. Call it before the first window loads. Returns the function that stops it.
 * @example serveWindows(store, { write: ['theme', 'window.zoom'] });
 */
export function serveWindows<T extends object>(store: Conf<T>, options?: WindowsOptions): () => void;
/**
 * Shares a manager's configuration with the app's windows, and lands its pending autosave when the app ends.
 * Call it before the first window loads. Returns the function that stops it.
 * @example serveWindows(manager, { write: ['Appearance'] });
 */
export function serveWindows<S extends Schema | undefined>(
  manager: ProfileManager<S>,
  options?: NoInfer<WindowsOptions<S>>,
): () => void;
export function serveWindows(source: unknown, options: WindowsOptions = {}): () => void {
  requireElectron('serveWindows');
  if (source instanceof ProfileManager) return serveManager(source as ProfileManager, options);
  if (isStore(source)) return serveStore(source, options);
  throw notOurs(source, 'ProfileManager', 'serveWindows needs a ProfileManager, or a Store or Conf of varistore');
}

function serveManager(manager: ProfileManager, { origins = [], ...lists }: WindowsOptions): () => void {
  const state = Configuration.stateOf(manager.configuration);
  const access = accessOf(lists, state.catalog);
  const pages = new Pages(trustIn(origins), (send) => new Host(state, access, send));
  const stop = route('manager', { pages, greeted: () => quit.findWindows() });
  const quit = new QuitWatcher(() => ProfileManager.flush(manager));
  return () => {
    stop();
    quit.close();
  };
}

function serveStore(store: Store, { origins = [], ...lists }: WindowsOptions): () => void {
  const served = new ServedStore(store, lists);
  return route('store', { pages: new Pages(trustIn(origins), (send) => served.hostOf(send)) });
}
