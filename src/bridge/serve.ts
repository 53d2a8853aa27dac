import { Configuration } from '../core/configuration.js';
import { notOurs } from '../model/problem.js';
import type { Schema } from '../schema/group.js';
import { accessOf, type ServeOptions } from './access.js';
import { Host } from './host.js';
import { type Message, message } from './messages.js';
import { listen, type Port, post } from './port.js';

/**
 * Shares a configuration with whoever calls `connect` on the other side of a port.
 * Returns the function that stops it, which leaves the port open. A port that closes stops it too.
 * @example const stop = serve(manager.configuration, worker, { write: ['Indexer'] });
 */
export function serve<S extends Schema | undefined>(
  configuration: Configuration<S>,
  port: Port,
  options: NoInfer<ServeOptions<S>> = {},
): () => void {
  if (!(configuration instanceof Configuration)) {
    throw notOurs(configuration, 'Configuration', 'serve needs a Configuration, such as manager.configuration');
  }
  const state = Configuration.stateOf(configuration);
  const host = new Host(state, accessOf(options, state.catalog), send);
  const unlisten = listen(port, receive, stop);

  function send(sent: Message): void {
    if (!post(port, sent)) stop();
  }
  function receive(received: Message): void {
    const answer = host.greet(received);
    if (answer) send(answer);
    else host.edit(received);
  }
  function stop(): void {
    unlisten();
    host.close();
  }

  // Not every port keeps a hello that came before anyone listened.
  send(message('ready'));
  return () => {
    host.close('the host has stopped serving');
    stop();
  };
}
