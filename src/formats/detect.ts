import { failure } from '../model/problem.js';
import type { TextFormat } from './format.js';
import { ini } from './ini/index.js';
import { json } from './json/index.js';
import { xml } from './xml/index.js';

const BY_EXTENSION = new Map([
  ['.xml', xml],
  ['.json', json],
  ['.jsonc', json],
  ['.ini', ini],
]);

/** For a file that has no content yet to tell by. */
const USUAL = new Map([
  ['.config', xml],
  ['.conf', ini],
  ['.cfg', ini],
]);

/** Formats whose lines can pass for INI, and would be misread and then damaged as such. */
const FOREIGN = new Set(['.yaml', '.yml', '.toml']);

export function formatByExtension(extension: string): TextFormat | undefined {
  return BY_EXTENSION.get(extension.toLowerCase())?.();
}

export function formatOfNewFile(extension: string): TextFormat {
  return (USUAL.get(extension.toLowerCase()) ?? json)();
}

export function formatByContent(text: string, extension: string): TextFormat {
  const start = text.trimStart();
  if (start.startsWith('<')) return xml();
  if (/^(?:\{|\/[/*]|\[\s*[{["\]])/.test(start)) return json();
  const hasIniLine = /^[ \t]*(?:\[[^\r\n]{0,200}\]|[^\s;#=:][^\r\n=:]{0,200}=)/m.test(start);
  const hasOnlyComments = !/^[ \t]*[^\s;#]/m.test(start);
  if ((hasIniLine || hasOnlyComments) && !FOREIGN.has(extension.toLowerCase())) return ini();
  throw failure('malformed-profile', 'this is not XML, JSON or INI', {
    advice: { option: 'format', text: '; to read it, give fileProfile a format' },
    line: 1,
    column: 1,
  });
}
