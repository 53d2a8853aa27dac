// Loads each library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
exports.fastXmlParser = () => require('fast-xml-parser');
exports.xmlbuilder2 = () => require('xmlbuilder2');
exports.jsoncParser = () => require('jsonc-parser');
