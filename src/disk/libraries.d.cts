export function iconv(): typeof import('iconv-lite');
