// Stands in for the main process's `electron` module, whose binary tests cannot assume. It has what varistore and the
// example use, and behaves as Electron's documentation says.
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

/** A WebFrameMain. Each page has a new one. */
export class Frame {
  destroyed = false;
  detached = false;
  parent: Frame | null = null;

  constructor(
    public url: string,
    private readonly deliver: (channel: string, args: unknown[]) => void,
  ) {}

  isDestroyed() {
    return this.destroyed;
  }

  send(channel: string, ...args: unknown[]) {
    if (this.destroyed) throw new Error('the frame was disposed of');
    this.deliver(channel, structuredClone(args));
  }
}

class WebContents extends EventEmitter {
  openHandler: ((details: { url: string }) => unknown) | undefined;

  setWindowOpenHandler(handler: WebContents['openHandler']) {
    this.openHandler = handler;
  }
}

/** What a test decides about the system. */
export const system = {
  appPath: '',
  userData: '',
  isReady: true,
  windows: new Set<BrowserWindow>(),
  load: undefined as ((window: BrowserWindow, file: string) => Promise<void>) | undefined,
};

export const ipcMain = new EventEmitter();
export const nativeTheme = { themeSource: 'system', shouldUseDarkColors: false };

export const app = Object.assign(new EventEmitter(), {
  getAppPath: () => system.appPath,
  getPath: (name: 'userData') => system[name],
  isReady: () => system.isReady,
  whenReady: () => Promise.resolve(),
  quit: () => void (app.emit('will-quit'), app.emit('quit')),
});

export class BaseWindow extends EventEmitter {
  static getAllWindows() {
    return [...system.windows];
  }
}

export class BrowserWindow extends BaseWindow {
  readonly webContents = new WebContents();
  readonly focus = vi.fn();

  constructor(readonly options: { width?: number; height?: number; webPreferences?: { preload?: string } } = {}) {
    super();
    system.windows.add(this);
    app.emit('browser-window-created', {}, this);
  }

  loadFile(file: string) {
    return system.load?.(this, file);
  }

  destroy() {
    system.windows.delete(this);
    this.webContents.emit('destroyed');
    this.emit('closed');
  }
}

const scramble = (bytes: Uint8Array) => Buffer.from(bytes.map((byte) => byte ^ 0x5a));
const SEAL = 'v11';

export const safeStorage = {
  isEncryptionAvailable: () => true,
  getSelectedStorageBackend: () => 'gnome_libsecret',
  encryptString: (text: string) => scramble(Buffer.from(SEAL + text)),
  decryptString(bytes: Buffer) {
    const text = scramble(bytes).toString();
    if (!text.startsWith(SEAL)) throw new Error('this was not encrypted with this key');
    return text.slice(SEAL.length);
  },
};

/** Hands a renderer's message to the main process, and gives what a synchronous one would return. */
export function fromRenderer(window: BrowserWindow, frame: Frame | null, channel: string, args: unknown[]) {
  const event = { sender: window.webContents, senderFrame: frame?.destroyed ? null : frame, returnValue: undefined };
  ipcMain.emit(channel, event, ...structuredClone(args));
  return structuredClone(event.returnValue) as unknown;
}
