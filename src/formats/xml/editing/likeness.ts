// Which fields are attributes in the elements that a new one is to look like.
import { addTo } from '../../../model/data.js';
import type { XmlNode } from '../node.js';

export class Likeness {
  readonly #parts = new Map<string, XmlNode[]>();
  readonly #inner = new Map<string | undefined, Likeness>();

  constructor(models: readonly XmlNode[]) {
    for (const { attributes, elements } of models)
      for (const part of [...attributes, ...elements]) addTo(this.#parts, part.tag.toLowerCase(), part);
  }

  /** `undefined` if no model has the field. */
  isAttribute(field: string): boolean | undefined {
    const last = this.#parts.get(field.toLowerCase())?.at(-1);
    return last && last.form === 'attribute';
  }

  has(field: string): boolean {
    return this.#parts.has(field.toLowerCase());
  }

  /** The tag of the models' first child, which in a list is that of an item. */
  get itemTag(): string | undefined {
    for (const [first] of this.#parts.values()) if (first?.form === 'element') return first.tag;
    return undefined;
  }

  /** The likeness of one field or, where there is no such field, of any child: an item or a member. */
  inside(field?: string): Likeness {
    const key = field !== undefined && this.has(field) ? field.toLowerCase() : undefined;
    let inner = this.#inner.get(key);
    if (!inner) {
      inner = new Likeness(key === undefined ? [...this.#parts.values()].flat() : (this.#parts.get(key) ?? []));
      this.#inner.set(key, inner);
    }
    return inner;
  }
}

const known = new WeakMap<XmlNode, Likeness>();

/** Worked out once, as one save may add many items to one parent. */
export function likenessOf(model: XmlNode): Likeness {
  const likeness = known.get(model) ?? new Likeness([model]);
  known.set(model, likeness);
  return likeness;
}
