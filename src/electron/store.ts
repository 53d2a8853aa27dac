// The entry point `varistore/electron/store`.
export { Conf as default } from '../conf/conf.js';
