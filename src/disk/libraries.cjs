// Loads the library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
const { lazy } = require('../model/lazy.cjs');

exports.iconv = lazy(() => {
  const iconv = require('iconv-lite');
  // It loads its codecs at their first use, which must happen while `lazy` provides a `require`.
  iconv.encodingExists('utf8');
  return iconv;
});
