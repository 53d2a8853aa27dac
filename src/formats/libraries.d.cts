export function yaml(): typeof import('yaml');
export function tomlParser(): typeof import('toml-eslint-parser', { with: { 'resolution-mode': 'import' } });
export function jsoncParser(): typeof import('jsonc-parser');
