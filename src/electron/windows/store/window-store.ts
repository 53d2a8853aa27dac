import type { Conf } from '../../../conf/conf.js';
import type { Gateway } from '../channels.js';
import { pageGateway } from '../gateway.js';
import { PageStore } from './page-store.js';

/** What a page can do with the main process's store. */
type WindowStore<T extends object> = Pick<Conf<T>, 'get' | 'has' | 'set' | 'delete' | 'onDidChange' | 'onDidAnyChange'>;

/** One for a page, so that all its modules see a `set` at once. */
const stores = new WeakMap<Gateway, PageStore>();

/**
 * The store that the main process serves. Reads come from a copy in the page, and a `set` is on the disk when it returns.
 * @example const store = windowStore<{ theme: string }>();
 */
export function windowStore<T extends object = Record<string, unknown>>(): WindowStore<T> {
  const gateway = pageGateway();
  const store = stores.get(gateway) ?? new PageStore(gateway);
  stores.set(gateway, store);
  store.open();
  return store as unknown as WindowStore<T>;
}
