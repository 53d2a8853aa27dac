// A manager and a store share the channels. One listener has each, since a waiting page takes only the first answer.
import { ipcMain, type IpcMainEvent } from 'electron';
import { failure } from '../../model/problem.js';
import { HELLO, MESSAGE, NEW_PAGE } from './channels.js';
import type { Pages } from './pages.js';
import { isStoreMessage } from './store/messages.js';

type Kind = 'manager' | 'store';

interface Service {
  readonly pages: Pages;
  /** Called after each answer. */
  readonly greeted?: () => void;
}

const services = new Map<Kind, Service>();
const serviceFor = (message: unknown): Service | undefined =>
  services.get(isStoreMessage(message) ? 'store' : 'manager');

const listeners: [string, (event: IpcMainEvent, message: unknown) => void][] = [
  [NEW_PAGE, (event) => services.forEach(({ pages }) => pages.begin(event))],
  [MESSAGE, (event, message) => serviceFor(message)?.pages.edit(event, message)],
  [HELLO, answer],
];

/** A page that has a store waits at each `set`, so it must get an answer even when serving has stopped. */
let hasServedStore = false;

function answer(event: IpcMainEvent, message: unknown): void {
  const service = serviceFor(message);
  // The page is blocked until it has an answer, so it gets one whatever it sent.
  event.returnValue = service?.pages.greet(event, message) ?? null;
  service?.greeted?.();
}

/** Gives a service the messages of its kind. Returns the function that stops it. */
export function route(kind: Kind, service: Service): () => void {
  const answering = ipcMain.listeners(HELLO);
  // A program's tests may start anew by removing the listeners.
  if (answering.length === 0) services.clear();
  // Any other listener is that of another copy of the library.
  if (services.has(kind) || answering.some((listener) => listener !== answer))
    throw failure('invalid-use', `the windows are served already; stop that before you serve this ${kind}`);
  if (answering.length === 0) for (const [channel, listener] of listeners) ipcMain.on(channel, listener);
  services.set(kind, service);
  hasServedStore ||= kind === 'store';
  return () => {
    if (services.get(kind) !== service) return;
    services.delete(kind);
    if (services.size === 0 && !hasServedStore)
      for (const [channel, listener] of listeners) ipcMain.off(channel, listener);
    service.pages.close('the main process has stopped serving');
  };
}
