// As a whole: importing BaseWindow by name would fail on an old Electron before we could say that it is too old.
import * as electron from 'electron';

/** Calls a function when the app ends, which on a shutdown or logout of Windows only its windows are told. */
export class QuitWatcher {
  readonly #ending: () => void;
  /** Each window, with the function that lets go of it. */
  readonly #windows = new Map<Electron.BaseWindow, () => void>();
  readonly #created = (_event: unknown, window: Electron.BaseWindow): void => this.#watch(window);

  constructor(ending: () => void) {
    this.#ending = ending;
    electron.app.on('will-quit', ending).on('quit', ending).on('browser-window-created', this.#created);
    this.findWindows();
  }

  /** No event tells of a new BaseWindow that is no BrowserWindow. */
  findWindows(): void {
    for (const window of electron.BaseWindow.getAllWindows()) this.#watch(window);
  }

  close(): void {
    electron.app.off('will-quit', this.#ending).off('quit', this.#ending).off('browser-window-created', this.#created);
    for (const release of this.#windows.values()) release();
  }

  #watch(window: Electron.BaseWindow): void {
    if (this.#windows.has(window)) return;
    const release = (): void => {
      this.#windows.delete(window);
      window.off('session-end', this.#ending).off('closed', release);
    };
    this.#windows.set(window, release);
    window.on('session-end', this.#ending).on('closed', release);
  }
}
