// The entry point `varistore/electron/main`.
export { type AppOptions, appProfiles } from './app-profiles.js';
export { keyStoreCodec, type KeyStoreOptions } from './key-store-codec.js';
export { safeStorageCodec } from './safe-storage.js';
export { serveWindows, type WindowsOptions } from './serve-windows.js';
