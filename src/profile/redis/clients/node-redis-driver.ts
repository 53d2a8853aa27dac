import { attempt } from '../../../disk/system-errors.js';
import type { Redis4Client, RedisClient } from './client.js';
import { type Driver, type Line, type LineListener, whenReady } from './driver.js';

/** Replies as text, and a map as a flat list in both protocols, whatever the user's client is set to. */
const TYPE_MAPPING = { ['%'.charCodeAt(0)]: Array };

/** Versions 4 to 6 of the `redis` package. */
export class NodeRedisDriver implements Driver {
  readonly prefixesKeys = false;

  constructor(private readonly client: RedisClient | Redis4Client) {}

  get isOpen(): boolean {
    return this.client.isOpen;
  }

  get isReady(): boolean {
    return this.client.isReady;
  }

  get keyPrefix(): string {
    return 'destroy' in this.client ? (this.client.options?.keyPrefix?.toString() ?? '') : '';
  }

  async send(words: string[], signal: AbortSignal): Promise<unknown> {
    const { client } = this;
    if ('destroy' in client) {
      return client.sendCommand(words, {
        abortSignal: signal,
        timeout: undefined,
        asap: false,
        typeMapping: TYPE_MAPPING,
      });
    }
    // Version 4 takes a signal too, but mishandles one that aborts after the command was sent.
    await whenReady(this, signal);
    return client.sendCommand(words);
  }

  newLine(listener: LineListener): Line {
    // Ends a socket that is still connecting, which the client cannot reach.
    const socket = new AbortController();
    const client = this.client.duplicate({
      socket: { ...this.client.options?.socket, reconnectStrategy: false, socketTimeout: 0, signal: socket.signal },
      pingInterval: 0,
      clientSideCache: undefined,
      commandOptions: {},
    });
    client.unref();
    client.on('error', (cause) => listener.lost(cause));
    return {
      async subscribe(channel) {
        await client.connect();
        await client.subscribe(channel, (text) => listener.message(text));
      },
      ping: () => client.sendCommand(['PING']),
      close() {
        // Versions 4 and 5 fail if the client has closed by itself.
        if (!('destroy' in client)) client.disconnect().catch(() => undefined);
        else attempt(() => client.destroy());
        socket.abort();
      },
    };
  }
}
