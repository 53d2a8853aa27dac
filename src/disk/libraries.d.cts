export function iconv(): typeof import('iconv-lite');
export const codeFolder: string | undefined;
