// The entry point `varistore/electron/main`.
export { type AppOptions, appProfiles } from './app-profiles.js';
export { keyStoreCodec, type KeyStoreOptions } from './encryption/key-store-codec.js';
export { safeStorageCodec } from './encryption/safe-storage.js';
export { serveWindows, type WindowsOptions } from './windows/serve-windows.js';
