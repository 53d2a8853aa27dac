import { failure } from '../model/problem.js';
import { isMessage, type Message } from './messages.js';

/** A port that is listened to as those of Node and Electron are. */
export interface EmitterPort {
  /** Sends a copy of the message to the other side. */
  postMessage(message: unknown): void;
  /** Adds a listener. */
  on(event: 'message', listener: (message: unknown) => void): unknown;
  /** Removes a listener. */
  off(event: 'message', listener: (message: unknown) => void): unknown;
}

/** A port that is listened to as those of the web are. */
export interface WebPort {
  /** Sends a copy of the message to the other side. */
  postMessage(message: unknown): void;
  /** Adds a listener. */
  addEventListener(event: 'message', listener: (event: unknown) => void): unknown;
  /** Removes a listener. */
  removeEventListener(event: 'message', listener: (event: unknown) => void): unknown;
}

/** A `MessagePort`, `Worker` or `parentPort` of Node, the web or Electron, a web worker's `self`, or a `UtilityProcess`. */
export type Port = EmitterPort | WebPort;

type Method = (event: string, listener: (received: unknown) => void) => unknown;
type Methods = Partial<Record<'on' | 'off' | 'addEventListener' | 'removeEventListener', Method>> & {
  postMessage?: unknown;
  start?: () => void;
};

/** Hears varistore's messages, and leaves all others to the port's owner. Returns the function that stops it. */
export function listen(port: Port, receive: (message: Message) => void, closed: () => void): () => void {
  const methods = Object(port) as Methods;
  const [add, remove] = methods.on
    ? [methods.on, methods.off]
    : [methods.addEventListener, methods.removeEventListener];
  if (!add || !remove || typeof methods.postMessage !== 'function') {
    throw failure('invalid-use', 'expected a port, such as a MessagePort or a Worker');
  }
  const heard = (received: unknown): void => {
    // Node hands over the message itself; the web and Electron's ports, an event that holds it.
    const found = isMessage(received) ? received : (Object(received) as { data?: unknown }).data;
    if (isMessage(found)) receive(found);
  };
  const listeners = Object.entries({ message: heard, close: closed, exit: closed });
  for (const [event, listener] of listeners) add.call(port, event, listener);
  methods.start?.();
  return () => {
    for (const [event, listener] of listeners) remove.call(port, event, listener);
  };
}

/** Whether it was sent. Some ports throw once their other side is gone. */
export function post(port: Port, message: Message): boolean {
  try {
    port.postMessage(message);
    return true;
  } catch {
    return false;
  }
}
