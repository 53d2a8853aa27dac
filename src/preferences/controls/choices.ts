// The controls that set their value at once.
import { own } from '../../model/data.js';
import { focusInside, make } from '../dom.js';
import { numberBox } from './boxes.js';
import { blankOf, type Control, type Field } from './control.js';

export function toggle({ set, describedBy }: Field): Control {
  const input = make('input', { type: 'checkbox', role: 'switch', part: 'switch', 'aria-describedby': describedBy });
  input.addEventListener('change', () => set(input.checked));
  return {
    element: input,
    label: (text) => (input.ariaLabel = text),
    show: (value) => (input.checked = value === true),
  };
}

export function menu({ declaration: { choices = [], labels = {} }, set, say, describedBy }: Field): Control {
  const options = choices.map(String).map((value) => make('option', { value }, own(labels, value) ?? value));
  const select = make('select', { part: 'input select', 'aria-describedby': describedBy }, ...options);
  let unset: HTMLOptionElement | undefined;
  select.addEventListener('change', () => set(choices[select.selectedIndex]));
  return {
    element: select,
    label: (text) => (select.ariaLabel = text),
    show(value) {
      const at = choices.indexOf(value as string);
      if (at < 0) select.append((unset ??= make('option', { value: '', disabled: '' }, say('unset'))));
      else unset?.remove();
      select.selectedIndex = at < 0 ? choices.length : at;
    },
  };
}

/** With a box beside it, for the exact number. */
export function slider(field: Field, min: number, max: number): Control {
  const { declaration, set, say, describedBy } = field;
  const step = declaration.type === 'integer' ? 1 : Number(`1e${Math.floor(Math.log10((max - min) / 20))}`);
  const input = make('input', { type: 'range', part: 'slider', min, max, step, 'aria-describedby': describedBy });
  const exact = numberBox(field);
  input.addEventListener('input', () => set(input.valueAsNumber) && exact.show(input.valueAsNumber, true));
  return {
    element: make('span', { class: 'slider' }, input, exact.element),
    label(text) {
      input.ariaLabel = text;
      exact.label(say('exact', { title: text }));
    },
    show(value, discard) {
      input.value = String(typeof value === 'number' ? value : min);
      exact.show(value, discard);
    },
  };
}

/** Adds a checkbox for `null` to a control. */
export function orNone({ declaration, set, say }: Field, inner: Control): Control {
  const input = make('input', { type: 'checkbox' });
  const element = make('span', { class: 'nullable' }, inner.element, make('label', {}, input, say('none')));
  const isNumber = ['integer', 'number'].includes(declaration.type);
  const first = isNumber ? (declaration.default ?? declaration.min ?? Math.min(declaration.max ?? 0, 0)) : undefined;
  // Of a secret only the mask is known here, which is nothing to go back to.
  let last = declaration.secret ? undefined : (first ?? blankOf(declaration));
  input.addEventListener('change', () => {
    const value = input.checked ? null : last;
    if (value === undefined || !set(value)) focusInside(element);
    else inner.show(value, true);
  });
  return {
    element,
    label(text) {
      input.ariaLabel = say('noneOf', { title: text });
      inner.label(text);
    },
    show(value, discard) {
      if (!declaration.secret) last = value ?? last;
      input.checked = value === null;
      inner.show(value, discard);
    },
  };
}
