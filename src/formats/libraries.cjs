// Loads each library at first need. `require` is synchronous, as reading must be, and bundlers follow it.
const { lazy } = require('../model/lazy.cjs');

exports.yaml = lazy(() => require('yaml'));
exports.tomlParser = lazy(() => require('toml-eslint-parser'));
exports.jsoncParser = lazy(() => require('jsonc-parser'));
