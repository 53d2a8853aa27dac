// Which frames are served.
import type { WebFrameMain } from 'electron';
import { isList } from '../model/data.js';
import { failure } from '../model/problem.js';

/** `URL.origin` is "null" for every custom protocol, so it cannot tell them apart. */
function originOf({ protocol, host }: URL): string {
  return `${protocol}//${host.toLowerCase()}`;
}

function checkedOrigin(given: unknown): string {
  const url = typeof given === 'string' && !given.includes('*') && URL.canParse(given) ? new URL(given) : undefined;
  if (url?.host && url.pathname.length <= 1 && !url.search && !url.hash && !url.username) return originOf(url);
  const text = `${String(given)} is no origin; give a protocol and a host, such as 'app://main' or 'http://localhost:5173'`;
  throw failure('invalid-use', text);
}

/** Whether this is the top frame of a page that is still there. */
export function isTopFrame(frame: WebFrameMain | null): frame is WebFrameMain {
  return frame !== null && !frame.isDestroyed() && !frame.detached && frame.parent === null;
}

export type Trust = (frame: WebFrameMain | null) => boolean;

/** Trusts the top frames that are now on a `file:` URL or on one of these origins. */
export function trustIn(origins: unknown): Trust {
  if (!isList(origins)) throw failure('invalid-use', "origins must be a list, such as ['app://main']");
  const trusted = new Set(origins.map(checkedOrigin));
  return (frame) => {
    if (!isTopFrame(frame) || !URL.canParse(frame.url)) return false;
    const url = new URL(frame.url);
    return url.protocol === 'file:' || trusted.has(originOf(url));
  };
}
