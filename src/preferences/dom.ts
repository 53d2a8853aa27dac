// Making and placing nodes. Nothing is ever parsed as markup.

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Children that are strings become text. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const name in attributes) if (attributes[name] !== undefined) node.setAttribute(name, String(attributes[name]));
  if (children.length > 0) node.append(...children);
  return node;
}

/** A button that shows only the icon of this name. */
export function iconButton(icon: string, label: string, onClick: () => void): HTMLButtonElement {
  const button = make('button', { type: 'button', part: `button ${icon}`, class: 'icon', 'aria-label': label });
  button.title = label;
  button.addEventListener('click', onClick);
  return button;
}

export function hasFocus(node: Node): boolean {
  return node.contains((node.getRootNode() as Partial<ShadowRoot>).activeElement ?? null);
}

/** Returns whether there was a field or button to take the focus. */
export function focusInside(node: Element): boolean {
  const target = node.querySelector<HTMLElement>(':is(input, select, textarea, button):enabled');
  target?.focus();
  return target !== null;
}

/** Makes these the children. The one with the focus is never moved, since that would take it away. */
export function arrange(parent: Element, nodes: readonly Element[]): void {
  const wanted = new Set(nodes);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  const fixed = hasFocus(parent) ? nodes.find(hasFocus) : undefined;
  let next: Element | null = null;
  for (const node of nodes.toReversed()) {
    if (node !== fixed && (node.parentNode !== parent || node.nextSibling !== next)) parent.insertBefore(node, next);
    next = node;
  }
}

/** Leaves an equal text alone, so that it is not announced again. */
export function write(node: Element, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}
