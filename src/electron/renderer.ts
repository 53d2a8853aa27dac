// The entry point `varistore/electron/renderer`.
import { isMessage } from '../bridge/messages.js';
import { Mirror, type MirrorOptions } from '../bridge/mirror.js';
import type { Configuration } from '../core/configuration.js';
import { failure } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import { pageGateway } from './windows/gateway.js';

export { windowStore } from './windows/store/window-store.js';
export type { MirrorOptions };

/**
 * This window's mirror of the configuration that the main process serves. It has its values when it returns, so a
 * script in the page's head can apply them before the first paint. Leave the schema out where the manager has none.
 * @example const config = windowConfiguration(schema);
 */
export function windowConfiguration<S extends Schema | undefined = undefined>(
  schema?: S,
  options: MirrorOptions = {},
): Configuration<S> {
  const { hello, send, listen } = pageGateway();
  // Listening begins before the snapshot is asked for, so that no change falls between the two.
  const release = listen((received) => {
    if (isMessage(received)) mirror.receive(received);
  });
  const mirror = new Mirror(options, send, release);
  try {
    const answer = hello(mirror.hello);
    if (!isMessage(answer)) throw failure('disconnected', 'the main process has not called serveWindows()');
    return mirror.open(schema, answer);
  } catch (thrown) {
    release();
    throw thrown;
  }
}
