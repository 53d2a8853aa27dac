// Loads the library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
const { lazy } = require('../model/lazy.cjs');

exports.iconv = lazy(() => {
  const iconv = require('iconv-lite');
  // It loads its codecs at their first use, which must happen while `lazy` provides a `require`.
  iconv.encodingExists('utf8');
  return iconv;
});

/** Where the code lies that loads late. An ES module bundle holds it all, and has no such folder. */
exports.codeFolder = typeof __dirname === 'string' ? __dirname : undefined;
