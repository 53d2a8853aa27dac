export function fastXmlParser(): typeof import('fast-xml-parser');
export function xmlbuilder2(): typeof import('xmlbuilder2');
export function jsoncParser(): typeof import('jsonc-parser');
