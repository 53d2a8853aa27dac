export function ajv(): typeof import('ajv/dist/2020.js');
export function ajvFormats(): typeof import('ajv-formats');
export function semver(): typeof import('semver');
