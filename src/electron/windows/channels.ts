// What the main process, the preload and the page agree on. The messages inside are those of the bridge.

/** From the preload, as each page begins: whatever was served to the window before is over. */
export const NEW_PAGE = 'varistore:page';
/** What is answered synchronously: a mirror's hello, and each request to a store. */
export const HELLO = 'varistore:hello';
/** All later messages, both ways. */
export const MESSAGE = 'varistore:message';

/** The name of the gateway in a page's global scope. */
export const GATEWAY = 'varistore';

/** All that a page is given. */
export interface Gateway {
  readonly hello: (message: unknown) => unknown;
  readonly send: (message: unknown) => void;
  /** Returns the function that stops it. */
  readonly listen: (receive: (message: unknown) => void) => () => void;
}
