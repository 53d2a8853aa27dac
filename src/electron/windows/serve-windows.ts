import { ipcMain, type IpcMainEvent } from 'electron';
import { accessOf, type ServeOptions } from '../../bridge/access.js';
import { Host } from '../../bridge/host.js';
import { Configuration } from '../../core/configuration.js';
import { ProfileManager } from '../../manager/profile-manager.js';
import { failure, notOurs } from '../../model/problem.js';
import type { Schema } from '../../schema/group.js';
import { HELLO, MESSAGE, NEW_PAGE } from './channels.js';
import { Pages } from './pages.js';
import { QuitWatcher } from './quit.js';
import { trustIn } from './senders.js';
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
 * Shares a manager's configuration with the app's windows, and lands its pending autosave when the app ends.
 * Call it before the first window loads. Returns the function that stops it.
 * @example serveWindows(manager, { write: ['Appearance'] });
 */
export function serveWindows<S extends Schema | undefined>(
  manager: ProfileManager<S>,
  options: NoInfer<WindowsOptions<S>> = {},
): () => void {
  requireElectron('serveWindows');
  if (!(manager instanceof ProfileManager))
    throw notOurs(manager, 'ProfileManager', 'serveWindows needs a ProfileManager');
  if (ipcMain.listenerCount(HELLO) > 0) throw failure('invalid-use', 'the windows are served already; stop that first');
  const { origins = [], ...lists } = options;
  const state = Configuration.stateOf(manager.configuration);
  const access = accessOf(lists, state.catalog);
  const pages = new Pages(trustIn(origins), (send) => new Host(state, access, send));
  const quit = new QuitWatcher(() => ProfileManager.flush(manager));
  const listeners = Object.entries<(event: IpcMainEvent, message: unknown) => void>({
    [NEW_PAGE]: (event) => pages.begin(event),
    [MESSAGE]: (event, message) => pages.edit(event, message),
    [HELLO](event, message) {
      // The page is blocked until it has an answer, so it gets one whatever it sent.
      event.returnValue = pages.greet(event, message) ?? null;
      quit.findWindows();
    },
  });
  for (const [channel, listener] of listeners) ipcMain.on(channel, listener);
  return () => {
    for (const [channel, listener] of listeners) ipcMain.off(channel, listener);
    pages.close('the main process has stopped serving');
    quit.close();
  };
}
