// Loads the library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
exports.iconv = () => require('iconv-lite');
