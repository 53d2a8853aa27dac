import type { Declaration } from 'varistore/core';

/** An input for one kind of variable. */
export interface Control {
  readonly input: HTMLInputElement | HTMLSelectElement;
  /** What goes beside it. */
  readonly extra?: HTMLElement;
  /** The event that means "set it now". */
  readonly event: 'input' | 'change';
  read(): unknown;
  show(value: unknown): void;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

function menu(choices: readonly unknown[]): Control {
  const input = element('select', {}, ...choices.map((choice) => element('option', {}, String(choice))));
  return {
    input,
    event: 'change',
    read: () => choices[input.selectedIndex],
    show: (value) => (input.selectedIndex = choices.indexOf(value)),
  };
}

function toggle(): Control {
  const input = element('input', { type: 'checkbox', role: 'switch' });
  return { input, event: 'change', read: () => input.checked, show: (value) => (input.checked = value === true) };
}

function slider(min: number, max: number, step: string): Control {
  const input = element('input', { type: 'range', min: String(min), max: String(max), step });
  const extra = element('span', { className: 'number', ariaHidden: 'true' });
  return {
    input,
    extra,
    event: 'input',
    read: () => input.valueAsNumber,
    show: (value) => (extra.textContent = input.value = String(value ?? '')),
  };
}

function box(type: 'text' | 'number'): Control {
  const input = element('input', { type, step: 'any' });
  return {
    input,
    event: 'change',
    read: () => (type === 'number' ? input.valueAsNumber : input.value),
    show: (value) => (input.value = String(value ?? '')),
  };
}

/** The control that suits a declaration. There is none for lists and the like, which need a form of their own. */
export function controlFor({ type, choices, min, max }: Declaration): Control | undefined {
  if (choices) return menu(choices);
  if (type === 'boolean') return toggle();
  if (type === 'string') return box('text');
  if (type !== 'integer' && type !== 'number') return undefined;
  return min === undefined || max === undefined ? box('number') : slider(min, max, type === 'integer' ? '1' : 'any');
}
