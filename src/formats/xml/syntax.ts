// XML's names and characters, and how a value is escaped.
const NAME_START =
  'A-Za-z_\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uDFFF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const NAME_REST = `\\u0300-\\u036F${NAME_START}\\d.\\u00B7\\u203F\\u2040-`;

/** The source of a pattern for a name, with or without a namespace's prefix. */
export const NAME = `[:${NAME_START}][:${NAME_REST}]*`;
const PLAIN_NAME = new RegExp(`^(?!xmlns$)(?!.*[\\uD800-\\uDFFF])[${NAME_START}][${NAME_REST}]*$`);

export const WHITE_SPACE = ' \t\r\n';
export const BLANK = /[ \t\r\n]*/y;

/** Characters that XML has no way to write. */
// eslint-disable-next-line no-control-regex -- these are what it looks for
export const FORBIDDEN = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;

/** Whether a key can be the name of a new element or attribute. One with a colon would need a namespace. */
export function isPlainName(key: string): boolean {
  return PLAIN_NAME.test(key);
}

const NAMED: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Escapes a value for the text of an element or, where `quote` is given, for an attribute. */
export function escape(value: string, canEncode: (text: string) => boolean, quote = ''): string {
  if (FORBIDDEN.test(value) || /\p{Surrogate}/u.test(value)) {
    throw new Error('XML cannot hold control characters or half of a surrogate pair');
  }
  // Spaces at the ends of a text would be trimmed, and so are written as references.
  const special = quote ? /[&<>"'\t\r\n]|[^ -~]/gu : /[&<>\t\r\n]|^ | $|[^ -~]/gu;
  return value.replace(special, (character) => {
    const isSafe = character > '~' ? canEncode(character) : '"\''.includes(character) && !quote.includes(character);
    return isSafe ? character : (NAMED[character] ?? `&#${character.codePointAt(0)};`);
  });
}

/** The encoding that a document declares, given its first bytes as Latin-1. Comments may come before, as in presage. */
export function declaredEncoding(head: string): string | undefined {
  const start = head.replace(/<!--.*?-->/gs, '').trimStart();
  return /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/i.exec(start)?.[1];
}
