export function iconv(): typeof import('iconv-lite');
export const mayLoseItsCode: () => boolean;
