export function yaml(): typeof import('yaml');
export function tomlParser(): typeof import('toml-eslint-parser', { with: { 'resolution-mode': 'import' } });
export function jsoncParser(): Pick<typeof import('jsonc-parser'), 'printParseErrorCode' | 'visit'>;
