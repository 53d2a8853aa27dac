import type { IpcMainEvent, WebContents, WebFrameMain } from 'electron';
import { farewell } from '../../bridge/host.js';
import { isMessage, type Message } from '../../bridge/messages.js';
import { problem } from '../../model/problem.js';
import { MESSAGE } from './channels.js';
import { topUrlOf, type Trust } from './senders.js';

/** What serves one page: a manager's configuration, or a store. */
export interface PageHost {
  /** Answers a message for which the page waits. */
  greet(message: Message): Message | undefined;
  edit?(message: Message): void;
  close(reason?: string): void;
}

type NewHost = (send: (message: Message) => void) => PageHost;

interface Page {
  readonly host: PageHost;
  readonly unlisten: () => void;
}

const UNTRUSTED =
  'this page is not served: only top frames are, on file: URLs and on the origins given to serveWindows';

/** The pages that are being served: at most one for each window, and none for longer than it lasts. */
export class Pages {
  readonly #pages = new Map<WebContents, Page>();
  readonly #trusts: Trust;
  readonly #newHost: NewHost;

  constructor(trusts: Trust, newHost: NewHost) {
    this.#trusts = trusts;
    this.#newHost = newHost;
  }

  /** A window has loaded another page, or the same one again. */
  begin({ sender, senderFrame }: IpcMainEvent): void {
    if (topUrlOf(sender, senderFrame) !== undefined) this.#drop(sender);
  }

  greet({ sender, senderFrame }: IpcMainEvent, hello: unknown): Message | undefined {
    if (!isMessage(hello)) return undefined;
    if (!senderFrame || !this.#trusts(sender, senderFrame)) return farewell(undefined, problem('forbidden', UNTRUSTED));
    return (this.#pages.get(sender) ?? this.#add(sender, senderFrame)).host.greet(hello);
  }

  edit({ sender, senderFrame }: IpcMainEvent, edit: unknown): void {
    if (isMessage(edit) && this.#trusts(sender, senderFrame)) this.#pages.get(sender)?.host.edit?.(edit);
  }

  close(reason: string): void {
    for (const contents of this.#pages.keys()) this.#drop(contents, reason);
  }

  #add(contents: WebContents, frame: WebFrameMain): Page {
    const drop = (): void => this.#drop(contents);
    // The frame is asked, not the event: that may come after the next page has said hello.
    const review = (): boolean => {
      const trusted = this.#trusts(contents, frame);
      if (!trusted) drop();
      return trusted;
    };
    const host = this.#newHost((message) => {
      try {
        if (review()) frame.send(MESSAGE, message);
      } catch {
        // A frame can be disposed of before any event says so, and that must not fail the set that is being sent.
        drop();
      }
    });
    contents.on('did-navigate', review).on('render-process-gone', drop).on('destroyed', drop);
    const unlisten = (): void => {
      contents.off('did-navigate', review).off('render-process-gone', drop).off('destroyed', drop);
    };
    const page = { host, unlisten };
    this.#pages.set(contents, page);
    return page;
  }

  #drop(contents: WebContents, reason?: string): void {
    const page = this.#pages.get(contents);
    this.#pages.delete(contents);
    page?.unlisten();
    page?.host.close(reason);
  }
}
