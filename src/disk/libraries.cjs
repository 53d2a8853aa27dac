// Loads the library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
const { lazy } = require('../model/lazy.cjs');

exports.iconv = lazy(() => {
  const iconv = require('iconv-lite');
  // It loads its codecs at their first use, which must happen while `lazy` provides a `require`.
  iconv.encodingExists('utf8');
  return iconv;
});

/**
 * A service that starts as root may give that up at once, and then no longer reach code that lies in a closed folder.
 * An ES module bundle holds all its code, and has no such folder.
 */
exports.mayLoseItsCode = () => {
  if (typeof __dirname !== 'string' || globalThis.process?.getuid?.() !== 0) return false;
  try {
    const { constants, statSync } = require('node:fs');
    const { dirname } = require('node:path');
    for (let folder = __dirname; statSync(folder).mode & constants.S_IXOTH; folder = dirname(folder)) {
      if (folder === dirname(folder)) return false;
    }
    return true;
  } catch {
    return false;
  }
};
