import type { IoredisClient } from './client.js';
import { type Driver, type Line, type LineListener, whenReady } from './driver.js';

const LINE_OPTIONS = {
  lazyConnect: true,
  retryStrategy: () => null,
  reconnectOnError: null,
  // The check sends INFO, which an ACL may forbid.
  enableReadyCheck: false,
  enableAutoPipelining: false,
  keyPrefix: '',
  commandTimeout: undefined,
  socketTimeout: undefined,
  // Its timer would keep the process alive.
  disconnectTimeout: 0,
};

/** The `ioredis` package. */
export class IoredisDriver implements Driver {
  readonly prefixesKeys = true;

  constructor(private readonly client: IoredisClient) {}

  get isOpen(): boolean {
    return this.client.status !== 'end';
  }

  get isReady(): boolean {
    return this.client.status === 'ready';
  }

  get keyPrefix(): string {
    return this.client.options.keyPrefix ?? '';
  }

  async send([command = '', ...words]: string[], signal: AbortSignal): Promise<unknown> {
    // With lazyConnect, it is the first command that connects. A failure shows in the wait.
    if (this.client.status === 'wait') this.client.connect().catch(() => undefined);
    await whenReady(this, signal);
    // Its table of which words are keys is in lower case.
    const reply = await this.client.call(command.toLowerCase(), words);
    return command === 'HGETALL' ? Object.entries(reply as object).flat() : reply;
  }

  newLine(listener: LineListener): Line {
    const client = this.client.duplicate(LINE_OPTIONS);
    client.on('connect', () => client.stream.unref());
    client.on('message', (_channel, text) => listener.message(String(text)));
    client.on('error', (cause) => listener.lost(cause));
    client.on('close', () => listener.lost(new Error('the connection was closed')));
    return {
      async subscribe(channel) {
        await client.connect();
        await client.subscribe(channel);
      },
      ping: () => client.call('ping', []),
      close: () => client.disconnect(),
    };
  }
}
