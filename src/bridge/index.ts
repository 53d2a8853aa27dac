// The entry point `varistore/bridge`: one configuration on both sides of a message port.
export type { ServeOptions } from './access.js';
export { connect, type ConnectOptions } from './connect.js';
export type { Port } from './port.js';
export { serve } from './serve.js';
