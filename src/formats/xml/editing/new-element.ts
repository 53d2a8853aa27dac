// A new element, and its markup.
import type { XmlNode } from '../node.js';
import { escape } from '../syntax.js';

export interface Layout {
  /** One step of indentation, or `undefined` where all stands on one line. */
  readonly unit: string | undefined;
  readonly quote: string;
  /** Whether a space stands before `/>`. */
  readonly spaced: boolean;
  readonly canEncode: (text: string) => boolean;
}

export class NewElement {
  readonly attributes = new Map<string, string>();
  readonly children: NewElement[] = [];
  /** Its children get no lines of their own, as where white space would become part of a text. */
  inline = false;

  /** With any text, even an empty one, it is written with both tags. */
  constructor(
    readonly tag: string,
    public text?: string,
  ) {}

  /** Takes in a copy of an attribute or an element. */
  copy(node: XmlNode): void {
    if (node.form === 'attribute') {
      this.attributes.set(node.tag, node.text ?? '');
      return;
    }
    const child = new NewElement(node.tag, node.pieces.length > 0 && !node.valueNode ? node.text : undefined);
    child.inline = child.text !== undefined;
    for (const part of [...node.attributes, ...node.elements]) child.copy(part);
    this.children.push(child);
  }

  markup(indent: string, layout: Layout): string {
    const { quote, spaced, canEncode } = layout;
    const attributes = [...this.attributes].map(
      ([name, value]) => ` ${name}=${quote}${escape(value, canEncode, `"${quote}`)}${quote}`,
    );
    const opening = `<${this.tag}${attributes.join('')}`;
    if (this.text === undefined && this.children.length === 0) return opening + (spaced ? ' />' : '/>');
    const unit = this.inline || this.children.length === 0 ? undefined : layout.unit;
    const inner = indent + (layout.unit ?? '');
    const [before, last] = unit === undefined ? ['', ''] : [`\n${inner}`, `\n${indent}`];
    const children = this.children.map((child) => before + child.markup(inner, layout));
    return `${opening}>${escape(this.text ?? '', canEncode)}${children.join('')}${last}</${this.tag}>`;
  }
}
