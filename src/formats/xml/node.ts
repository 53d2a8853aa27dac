import type { Node } from '../planner/plan.js';
import type { Span } from '../splice.js';

/** An element or an attribute, with its place in the text. */
export interface XmlNode extends Node<XmlNode>, Span {
  key: string;
  text: string | undefined;
  children: XmlNode[] | undefined;
  /** Also on a `remove` or a `clear`, which is no entry. */
  cancelled?: boolean;
  isCollection?: boolean;
  implied?: XmlNode[];
  textOnly?: boolean;
  literal?: null;
  /** Its name in the text, which for a keyed element is not its key. */
  readonly tag: string;
  /** What lies between its tags or its quotes. In a self-closing element, the empty span before `/>`. */
  readonly innerStart: number;
  innerEnd: number;
  readonly selfClosing: boolean;
  /** All of them, also those that are no variables. */
  attributes: readonly XmlNode[];
  elements: readonly XmlNode[];
  /** Where the value stands: in several pieces if comments or elements break it up. */
  pieces: readonly Span[];
  /** In a keyed element: the attribute or child that names it, and the one that holds its value. */
  label?: XmlNode;
  valueNode?: XmlNode;
  /** It is keyed by the format's `keys`, and not as an `add`. */
  byKeys?: boolean;
  /** It stands for the text of its keyed parent, which fills an object's field `value`. */
  readonly isText?: boolean;
}
