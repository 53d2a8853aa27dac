// The entry point `varistore/electron/store`.
export { Store as default } from './store/store.js';
export type { Options, Schema } from './store/store.js';
