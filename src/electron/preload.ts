// The entry point `varistore/electron/preload`. It only passes messages on: the main process decides who gets what.
import { contextBridge, ipcRenderer } from 'electron';
import { GATEWAY, type Gateway, HELLO, MESSAGE, NEW_PAGE } from './windows/channels.js';

/**
 * Lets this window's page call `windowConfiguration`. Call it once, in a preload that is bundled into one CommonJS file.
 * @example exposeConfiguration();
 */
export function exposeConfiguration(): void {
  const receivers = new Set<(message: unknown) => void>();
  const gateway: Gateway = {
    hello: (message) => ipcRenderer.sendSync(HELLO, message) as unknown,
    send: (message) => ipcRenderer.send(MESSAGE, message),
    listen(receive) {
      receivers.add(receive);
      return () => void receivers.delete(receive);
    },
  };
  contextBridge.exposeInMainWorld(GATEWAY, gateway);
  // The event stays here, since it would give the page all of ipcRenderer.
  ipcRenderer.on(MESSAGE, (_event, message: unknown) => {
    for (const receive of receivers) receive(message);
  });
  ipcRenderer.send(NEW_PAGE);
}
