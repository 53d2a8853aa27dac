import { failure } from '../../model/problem.js';
import { GATEWAY, type Gateway } from './channels.js';

/** What the preload has given this page. */
export function pageGateway(): Gateway {
  const gateway = (globalThis as { [GATEWAY]?: Partial<Gateway> })[GATEWAY];
  if (gateway?.hello && gateway.send && gateway.listen) return gateway as Gateway;
  throw failure('disconnected', "this window's preload has not called exposeConfiguration()");
}
