// The elements of an XML Schema, as lines.
export type Lines = readonly string[];

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** A character that XML cannot hold is shown as a question mark. */
export function escaped(text: string): string {
  return text
    .replace(/[&<>"\t\r\n\u007F-\u009F]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Surrogate}\uFFFE\uFFFF]/gu, '?');
}

/** An element of XML Schema. Attributes that are `undefined` are not printed. */
export function xs(tag: string, attributes: Attributes = {}, ...children: readonly Lines[]): Lines {
  const given = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : ` ${name}="${escaped(String(value))}"`,
  );
  const opening = `<xs:${tag}${given.join('')}`;
  const inside = children.flat().map((line) => `  ${line}`);
  return inside.length === 0 ? [`${opening}/>`] : [`${opening}>`, ...inside, `</xs:${tag}>`];
}
