// Loads each library at first need, so that a store with no schema and no migrations pays for neither.
const { lazy } = require('../model/lazy.cjs');

exports.ajv = lazy(() => require('ajv/dist/2020.js'));
exports.ajvFormats = lazy(() => require('ajv-formats'));
exports.semver = lazy(() => require('semver'));
