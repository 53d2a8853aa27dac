/**
 * Runs `load` with a global `require` for Node's own modules. An ES module bundle has none, and the CommonJS libraries
 * in it look for one as they load. Loading is synchronous, so the program never sees it.
 */
function withRequire(load) {
  const loadBuiltin = globalThis.process?.getBuiltinModule;
  if (!loadBuiltin || 'require' in globalThis) return load();
  Reflect.set(globalThis, 'require', (name) => {
    const builtin = loadBuiltin(name);
    if (!builtin) throw new Error(`${name} was left out of this bundle, which has no require to load it with`);
    return builtin;
  });
  try {
    return load();
  } finally {
    Reflect.deleteProperty(globalThis, 'require');
  }
}

exports.withRequire = withRequire;

/** Gives a function that loads a library at its first call. */
exports.lazy = (load) => {
  let library;
  return () => (library ??= withRequire(load));
};
