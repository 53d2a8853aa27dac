// The entry point `varistore/conf`.
export { Conf as default } from './conf.js';
export type { Options, Schema } from './conf.js';
