// Which format a file is in, by its name and, where that leaves a doubt, by its content.
import { failure } from '../model/problem.js';
import { dotenvOrIni } from './dotenv/index.js';
import type { TextFormat } from './format.js';
import { ini } from './ini/index.js';
import { json } from './json/index.js';
import { malformed, skip } from './lines.js';
import { OWNED, type Table, UNSPOKEN } from './owners/table.js';
import { toml } from './toml/index.js';
import { xml } from './xml/index.js';
import { isOnlyYaml } from './yaml/flow-mapping.js';
import { yaml } from './yaml/index.js';

/** These names settle it, whatever the file holds. */
const CERTAIN: Table = [
  [/[^/]\.xml$/, xml],
  [/[^/]\.jsonc?$/, json],
  [/[^/]\.ini$/, ini],
];

/** These settle it unless the file holds XML or JSON, which earlier releases wrote under any name. */
const NAMED: Table = [
  [/[^/]\.ya?ml$|\/\.(?:clang-format|clang-tidy|condarc)$/, yaml],
  [/[^/]\.toml$|\/(?:pipfile|(?:cargo|poetry|uv)\.lock)$/, toml],
  [/\.env$|\/\.env\.(?!(?:[^/]*\.)?(?:ya?ml|toml|jsonc?|xml|ini)$)[^/]+$/, dotenvOrIni],
];

/** For a file that has no content yet to tell by. */
const USUAL: Table = [
  [/[^/]\.(?:config|(?:cs|fs|vb|vcx)proj|props|targets|nuspec|resx|xaml|svg)$/, xml],
  [/[^/]\.(?:conf|cfg|cnf)$/, ini],
];

/** Endings that mark a copy or a variant, and say nothing of the format: `app.yml.dist`. */
const VARIANT =
  /(?<=[^/])(?:\.(?:dist|example|sample|template|tmpl|tpl|j2|defaults?|local|orig|bak|backup|old|new|in)|~)+$/;

const JSON_COMMENTS = /(?:\/\/.*\s*|\/\*[^]*?\*\/\s*)*/y;

function plainPath(file: string): string {
  return `/${file.replaceAll('\\', '/').toLowerCase()}`;
}

function lookUp(table: Table, path: string): TextFormat | undefined {
  return table.find(([name]) => name.test(path))?.[1]();
}

function suggestedBy(file: string, table: Table): TextFormat | undefined {
  return lookUp(table, plainPath(file).replace(VARIANT, ''));
}

/** The format of a file whose name leaves no doubt. */
export function formatByName(file: string): TextFormat | undefined {
  const path = plainPath(file);
  const certain = lookUp(CERTAIN, path);
  return certain && (lookUp(OWNED, path) ?? certain);
}

export function formatOfNewFile(file: string): TextFormat {
  return suggestedBy(file, [...NAMED, ...OWNED, ...CERTAIN, ...UNSPOKEN, ...USUAL]) ?? json();
}

/** Whether the slashes at the start are comments of JSON, rather than a key such as npm's `//host/:token`. */
function startsWithJsonComments(start: string): boolean {
  const end = skip(JSON_COMMENTS, start, 0);
  return end < start.length ? start[end] === '{' : /^\/(?:\*|\/\s)/.test(start);
}

export function formatByContent(text: string, file: string): TextFormat {
  const start = text.trimStart();
  const named = suggestedBy(file, [...NAMED, ...OWNED]);
  if (/^<(?!<)/.test(start)) return named?.hasRoot ? named : xml();
  if (named && start.startsWith('/') && !startsWithJsonComments(start)) return named;
  // Asking for `yaml()` loads its code, so that comes after the cheap tests.
  if (named && start.startsWith('{') && named === yaml() && isOnlyYaml(text)) return named;
  if (/^(?:\{|\/[/*])/.test(start)) return json();
  if (start.startsWith('bplist0'))
    throw malformed(text, 0, 'this is a binary property list; "plutil -convert xml1" makes XML of it');
  if (named && !named.hasRoot) return named;
  if (/^\[\s*[{["\]]/.test(start)) return json();
  const hasIniLine = /^[ \t]*(?:\[[^\r\n]{0,200}\]|[^\s;#=:][^\r\n=:]{0,200}=)/m.test(start);
  const hasOnlyComments = !/^[ \t]*[^\s;#]/m.test(start);
  // INI that is named `.php`, so that a web server does not show it.
  if (/^[;#][ \t]*<\?php/.test(start)) return ini();
  if (hasIniLine || hasOnlyComments) return suggestedBy(file, UNSPOKEN) ?? ini();
  throw failure('malformed-profile', 'this is not XML, JSON or INI, and its name suggests no other format', {
    advice: { option: 'format', text: '; to read it, give fileProfile a format' },
    line: 1,
    column: 1,
  });
}
