// The controls that are typed into. Each sets its value on Enter, or when it is left.
import { fromJson } from '../../model/data.js';
import { hasFocus, make } from '../dom.js';
import { type Control, dataOf, type Field } from './control.js';

type Input = HTMLInputElement | HTMLTextAreaElement;

interface Spelling {
  readonly format: (value: unknown) => string;
  /** Throws why the text is no value. */
  readonly parse: (text: string) => unknown;
}

interface Box extends Control {
  /** Whether it holds something of the user's, and not the value that stands. */
  isUsers(): boolean;
}

function box(field: Field, input: Input, { format, parse }: Spelling): Box {
  /** The text of the value that stands. Any other is the user's. */
  let standing = '';
  let isTyped = false;
  // Half a number, such as "-", reads as no text at all.
  const differs = (): boolean => input.value !== standing || input.validity.badInput;
  const isUsers = (): boolean => isTyped || differs();
  const commit = (): void => {
    if (!isTyped) return;
    isTyped = false;
    try {
      if (field.set(parse(input.value))) standing = input.value;
    } catch (thrown) {
      field.refuse(thrown);
    }
  };
  input.setAttribute('part', 'input');
  input.setAttribute('aria-describedby', field.describedBy);
  input.addEventListener('input', () => (isTyped = true));
  // Going to another window sends change and blur too, but leaves the focus here. A secret's box is emptied when it is
  // set, so it waits for the user, who may be fetching the rest.
  const waits = (): boolean => input.type === 'password' && hasFocus(input);
  input.addEventListener('keydown', (event) => (event as KeyboardEvent).key === 'Enter' && waits() && commit());
  input.addEventListener('change', () => {
    isTyped ||= differs();
    if (!waits()) commit();
  });
  // There is no change event for a text that was typed back to what it was, though the value may have moved on.
  input.addEventListener('blur', () => {
    isTyped &&= differs();
    if (!waits()) commit();
  });
  return {
    element: input,
    label: (text) => (input.ariaLabel = text),
    isUsers,
    show(value, discard) {
      const stays = !discard && isUsers();
      standing = value === undefined || (value === null && input.type !== 'textarea') ? '' : format(value);
      if (stays) return;
      isTyped = false;
      if (differs()) input.value = standing;
      // The browser may spell it otherwise, as it does line ends.
      standing = input.value;
    },
  };
}

/** For a string, or the text of a `v.custom`. A text of several lines gets a box that keeps them. */
export function textBox(field: Field, placeholder?: string): Control {
  const { codec } = field;
  const format = (value: unknown): string => (value === null ? '' : String(codec.encode(value)));
  const boxOf = (input: Input): Box => box(field, input, { format, parse: (text) => codec.decode(text) });
  let inner = boxOf(make('input', { type: 'text', spellcheck: 'false', dir: 'auto', placeholder }));
  const element = make('span', { class: 'text' }, inner.element);
  return {
    element,
    label: (text) => inner.label(text),
    show(value, discard) {
      const old = inner.element as Input;
      const isFocused = hasFocus(old);
      const hasLines = value !== undefined && /[\r\n]/.test(format(value));
      if (old.type === 'text' && hasLines && (discard || !inner.isUsers())) {
        const area = make('textarea', { dir: 'auto', 'aria-label': old.ariaLabel ?? '' });
        inner.show(value, true);
        inner = boxOf(area);
        old.replaceWith(area);
        if (isFocused) area.focus();
      }
      inner.show(value, discard);
    },
  };
}

export function numberBox(field: Field): Control {
  const { type, min, max, nullable, required } = field.declaration;
  const input = make('input', { type: 'number', min, max, step: type === 'integer' ? 1 : 'any' });
  const isOptional = field.declaration.default === undefined && !required;
  const empty = nullable ? null : isOptional ? undefined : NaN;
  return box(field, input, {
    format: String,
    parse: (text) => (text === '' && !input.validity.badInput ? empty : input.valueAsNumber),
  });
}

function parseJson({ codec, say }: Field, text: string): unknown {
  const data = fromJson(text);
  if (data === undefined) throw new Error(say('notJson'));
  return codec.decode(data);
}

export function jsonBox(field: Field): Control {
  return box(field, make('textarea', { class: 'json', spellcheck: 'false', dir: 'ltr' }), {
    format: (value) => JSON.stringify(dataOf(field.codec, value), null, 2),
    parse: (text) => (text.trim() === '' ? undefined : parseJson(field, text)),
  });
}

/** It shows only whether there is a value, and forgets what was typed once that is taken. */
export function secretBox(field: Field): Control {
  const { declaration, codec, say } = field;
  const input = make('input', { type: 'password', autocomplete: 'new-password' });
  const isText = (text: string): boolean =>
    ['string', 'custom'].includes(declaration.type) || declaration.choices?.includes(text) === true;
  // Typing and then thinking better of it must not wipe the secret.
  const set = (value: unknown): boolean => value === undefined || field.set(value);
  const control = box({ ...field, set }, input, {
    format: () => '',
    parse: (text) => (text === '' ? undefined : isText(text) ? codec.decode(text) : parseJson(field, text)),
  });
  return {
    ...control,
    show(value, discard) {
      input.placeholder = value === undefined || value === null ? say('unset') : '••••••••';
      control.show(value, discard);
    },
  };
}
