/** Takes a message to the main process. */
export type Transmit = (channel: string, args: unknown[], waits: boolean) => unknown;

/**
 * Runs a preload bundle as a sandboxed window would: it can require only `electron`, and whatever passes between it
 * and the page is copied. Returns the function that delivers a message from the main process.
 * It refers to nothing outside itself, so that its text can be run in a browser.
 */
export function runPreload(preload: (require: (name: string) => unknown) => void, page: object, transmit: Transmit) {
  type Listener = (...args: unknown[]) => unknown;
  const listeners: [string, Listener][] = [];
  const across = (value: unknown): unknown =>
    typeof value === 'function' ? (...args: unknown[]) => across(value(...args.map(across))) : structuredClone(value);
  const electron = {
    ipcRenderer: {
      on: (channel: string, listener: Listener) => listeners.push([channel, listener]),
      send: (channel: string, ...args: unknown[]) => void transmit(channel, structuredClone(args), false),
      sendSync: (channel: string, ...args: unknown[]) => transmit(channel, structuredClone(args), true),
    },
    contextBridge: {
      exposeInMainWorld(key: string, api: object) {
        const members = Object.entries(api).map(([name, member]) => [name, across(member)]);
        Object.assign(page, { [key]: Object.freeze(Object.fromEntries(members)) });
      },
    },
  };
  preload((name) => {
    if (name !== 'electron') throw new Error(`a sandboxed preload cannot require ${name}`);
    return electron;
  });
  return (channel: string, args: unknown[]) => {
    // The event cannot be copied, so handing it to the page throws.
    for (const [heard, listener] of listeners)
      if (heard === channel) listener({ sender: electron.ipcRenderer }, ...args);
  };
}
