import type { Configuration } from '../core/configuration.js';
import { ConfigError, failure, problemsOf } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import { disconnected, type Message } from './messages.js';
import { Mirror, type MirrorOptions } from './mirror.js';
import { listen, type Port, post } from './port.js';

const TIMEOUT_MS = 30_000;

/** The options of `connect`. */
export interface ConnectOptions extends MirrorOptions {
  /** How many milliseconds to wait for the host, since not every port tells that it is closed. The default is 30,000. */
  readonly timeout?: number;
}

/**
 * Mirrors the configuration that the other side of a port serves. Either side may start first.
 * Leave the schema out where the host has none.
 * @example const config = await connect(parentPort, schema);
 */
export function connect<S extends Schema | undefined = undefined>(
  port: Port,
  schema?: S,
  options: ConnectOptions = {},
): Promise<Configuration<S>> {
  return new Promise((resolve, reject) => {
    const { timeout = TIMEOUT_MS } = options;
    if (!(timeout >= 0 && timeout < 2 ** 31))
      throw failure('invalid-use', 'timeout must be milliseconds, from 0 to about 24 days');
    const mirror = new Mirror(options, send, release);
    const unlisten = listen(port, receive, () => lose('the port is closed'));
    const timer = setTimeout(
      () => lose(`none answered in ${timeout} ms; call serve on the port's other side`),
      timeout,
    );

    function release(): void {
      clearTimeout(timer);
      unlisten();
    }
    function lose(reason: string): void {
      mirror.close(disconnected(reason));
      reject(new ConfigError(disconnected(reason)));
    }
    function send(sent: Message): void {
      // Later, since the commit that is being sent must end before it can be rolled back.
      if (!post(port, sent)) queueMicrotask(() => lose('the port is closed'));
    }
    function open(answer: Message): void {
      clearTimeout(timer);
      try {
        resolve(mirror.open(schema, answer));
      } catch (thrown) {
        release();
        reject(new ConfigError(problemsOf(thrown, 'disconnected', "the host's answer cannot be read")));
      }
    }
    function receive(received: Message): void {
      if (mirror.isOpen) mirror.receive(received);
      else if (received.type === 'ready') send(mirror.hello);
      else if (mirror.isAddressee(received)) open(received);
    }

    send(mirror.hello);
  });
}
