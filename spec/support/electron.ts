// Stands in for the main process's `electron` module, whose binary tests cannot assume. It has what varistore and the
// example use, and behaves as Electron's documentation and source say.
import { EventEmitter } from 'node:events';
import { onTestFinished, vi } from 'vitest';

/** A WebFrameMain. Once it is disposed of, its properties throw. */
export class Frame {
  destroyed = false;
  detached = false;
  #parent: Frame | null = null;
  #url: string;

  constructor(
    url: string,
    public deliver: (channel: string, args: unknown[]) => void,
  ) {
    this.#url = url;
  }

  get url() {
    this.#requireAlive();
    return this.#url;
  }

  set url(url) {
    this.#url = url;
  }

  get parent() {
    this.#requireAlive();
    return this.#parent;
  }

  set parent(parent) {
    this.#parent = parent;
  }

  isDestroyed() {
    return this.destroyed;
  }

  send(channel: string, ...args: unknown[]) {
    this.#requireAlive();
    this.deliver(channel, structuredClone(args));
  }

  #requireAlive() {
    if (this.destroyed) throw new Error('the frame was disposed of');
  }
}

class WebContents extends EventEmitter {
  mainFrame: Frame | undefined;
  #hasCrashed = false;
  openHandler: ((details: { url: string }) => unknown) | undefined;

  /** The top frame of the next page. After a crash it is the old one, and nothing resets its `detached`. */
  commit(url: string, deliver: Frame['deliver']) {
    const reused = this.#hasCrashed ? this.mainFrame : undefined;
    this.#hasCrashed = false;
    this.mainFrame = reused ? Object.assign(reused, { url, deliver, destroyed: false }) : new Frame(url, deliver);
    return this.mainFrame;
  }

  forcefullyCrashRenderer() {
    this.#hasCrashed = true;
    Object.assign(this.mainFrame ?? {}, { destroyed: true, detached: true });
    this.emit('render-process-gone');
  }

  setWindowOpenHandler(handler: WebContents['openHandler']) {
    this.openHandler = handler;
  }
}

/** What a test decides about the system. */
export const system = {
  appPath: '',
  userData: '',
  version: '1.2.3',
  isReady: true,
  windows: new Set<BrowserWindow>(),
  load: undefined as ((window: BrowserWindow, file: string) => Promise<void>) | undefined,
};

export const ipcMain = new EventEmitter();
/** `openPath` gives the reason for a failure, or else nothing. */
export const shell = { openPath: vi.fn<(path: string) => Promise<string>>(async () => '') };
export const nativeTheme = { themeSource: 'system', shouldUseDarkColors: false };

export const app = Object.assign(new EventEmitter(), {
  getAppPath: () => system.appPath,
  getPath: (name: 'userData') => system[name],
  getVersion: () => system.version,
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

/** The system's key store. Another `secret` is another machine's, or one that was reset. */
export const keyStore = { secret: 0x5a, isLocked: false, tag: 'v11' };

const scramble = (bytes: Uint8Array) => Buffer.from(bytes.map((byte) => byte ^ keyStore.secret));
const SEAL = 'sealed';
const encrypt = (text: string, tag = keyStore.tag) =>
  Buffer.concat([Buffer.from(tag), scramble(Buffer.from(SEAL + text))]);

function decrypt(bytes: Buffer) {
  const text = scramble(bytes.subarray(keyStore.tag.length)).toString();
  if (!text.startsWith(SEAL)) throw new Error('this was not encrypted with this key');
  return text.slice(SEAL.length);
}

const synchronous = {
  isEncryptionAvailable: () => !keyStore.isLocked,
  encryptString: (text: string) => encrypt(text),
  decryptString: decrypt,
};

const asynchronous = {
  // It says only that the attempt to get a key is over.
  isAsyncEncryptionAvailable: async () => system.isReady,
  async encryptStringAsync(text: string) {
    if (!keyStore.isLocked) return encrypt(text);
    // Linux falls back on a key that is built into Chromium.
    if (process.platform === 'linux') return encrypt(text, 'v10');
    throw new Error('Error while encrypting the text provided to safeStorage.encryptStringAsync.');
  },
  async decryptStringAsync(bytes: Buffer) {
    if (keyStore.isLocked)
      throw new Error('safeStorage.decryptStringAsync is temporarily unavailable. Please try again.');
    return { result: decrypt(bytes), shouldReEncrypt: !bytes.toString('latin1').startsWith(keyStore.tag) };
  },
};

export const safeStorage = { getSelectedStorageBackend: () => 'gnome_libsecret', ...synchronous, ...asynchronous };

/** Until the test ends, this is that version of Electron. Without it, it has what 45 has. */
export function runAs(version: string) {
  const major = parseInt(version);
  const { isDestroyed } = Frame.prototype;
  const restore = () => {
    Object.assign(safeStorage, synchronous, asynchronous);
    Object.assign(Frame.prototype, { isDestroyed });
    Reflect.deleteProperty(process.versions, 'electron');
  };
  Object.assign(safeStorage, synchronous, asynchronous);
  Object.assign(process.versions, { electron: version });
  const absent = { ...(major < 42 && asynchronous), ...(major >= 46 && synchronous) };
  for (const name of Object.keys(absent)) Reflect.deleteProperty(safeStorage, name);
  if (version.startsWith('33.0.')) Reflect.deleteProperty(Frame.prototype, 'isDestroyed');
  onTestFinished(restore);
}

/** Hands a renderer's message to the main process, and gives what a synchronous one would return. */
export function fromRenderer(window: BrowserWindow, frame: Frame | null, channel: string, args: unknown[]) {
  const event = { sender: window.webContents, senderFrame: frame?.destroyed ? null : frame, returnValue: undefined };
  ipcMain.emit(channel, event, ...structuredClone(args));
  return structuredClone(event.returnValue) as unknown;
}
