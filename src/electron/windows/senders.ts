// Which frames are served.
import type { WebContents, WebFrameMain } from 'electron';
import { isList } from '../../model/data.js';
import { failure } from '../../model/problem.js';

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

/** The URL of a frame, if it is the top frame of the page that its window shows now. */
export function topUrlOf(contents: WebContents, frame: WebFrameMain | null): string | undefined {
  try {
    // Electron 33.0 has no isDestroyed.
    if (!frame || ('isDestroyed' in (frame as object) && frame.isDestroyed())) return undefined;
    // A frame that is reused after a crash stays detached, though no other has replaced it.
    if (frame.detached && frame !== contents.mainFrame) return undefined;
    return frame.parent === null ? frame.url : undefined;
  } catch {
    // The properties of a frame that was disposed of throw.
    return undefined;
  }
}

export type Trust = (contents: WebContents, frame: WebFrameMain | null) => boolean;

/** Trusts the top frames that are now on a `file:` URL or on one of these origins. */
export function trustIn(origins: unknown): Trust {
  if (!isList(origins)) throw failure('invalid-use', "origins must be a list, such as ['app://main']");
  const trusted = new Set(origins.map(checkedOrigin));
  return (contents, frame) => {
    const address = topUrlOf(contents, frame);
    if (address === undefined || !URL.canParse(address)) return false;
    const url = new URL(address);
    return url.protocol === 'file:' || trusted.has(originOf(url));
  };
}
