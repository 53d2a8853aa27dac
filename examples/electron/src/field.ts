import { ConfigError, type Inspection, type Variable } from 'varistore/core';
import { type Control, element } from './controls.js';

/** `Library.shareStatistics` gives "Share statistics". */
function labelOf(name: string) {
  const words = name.slice(name.lastIndexOf('.') + 1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function originOf({ source, locked }: Inspection) {
  if (source === 'default') return 'Default';
  if (source === 'runtime') return 'Changed by you';
  return `${locked ? 'Locked by' : 'From'} ${source.split(/[\\/]/).at(-1)}`;
}

/** One row of the form. */
export class Field {
  readonly row: HTMLElement;
  readonly #inspect: () => Inspection;
  readonly #input: Control['input'];
  readonly #origin = element('span', { className: 'origin' });
  readonly #refusal = element('p', { className: 'refusal', role: 'alert' });
  readonly #reset = element('button', { type: 'button' }, 'Reset');

  constructor(variable: Variable<unknown>, inspect: () => Inspection, control: Control) {
    const { name, description = '' } = inspect();
    const label = element('label', { htmlFor: name }, labelOf(name));
    const about = element('p', { id: `${name}-about`, className: 'about' }, `${description} `, this.#origin);
    const cell = element('div', { className: 'control' }, control.input, control.extra ?? '');
    this.row = element('div', { className: 'field' }, label, about, cell, this.#reset, this.#refusal);
    this.#inspect = inspect;
    this.#input = Object.assign(control.input, { id: name });
    this.#refusal.id = `${name}-refusal`;
    this.#input.setAttribute('aria-describedby', `${about.id} ${this.#refusal.id}`);
    this.#reset.ariaLabel = `Reset ${labelOf(name).toLowerCase()}`;

    this.#input.addEventListener(control.event, () => this.#attempt(() => variable.set(control.read())));
    this.#reset.addEventListener('click', () => {
      this.#attempt(() => variable.reset());
      control.show(variable.value);
    });
    variable.subscribe((value) => {
      control.show(value);
      this.refuse('');
      this.refresh();
    });
  }

  /** Shows where the value comes from, which can change while the value does not. */
  refresh() {
    const inspection = this.#inspect();
    this.#origin.textContent = originOf(inspection);
    this.#input.disabled = this.#reset.disabled = inspection.locked;
    this.row.classList.toggle('locked', inspection.locked);
  }

  /** Shows why a value was refused. The empty text takes that away. */
  refuse(message: string) {
    this.#refusal.textContent = message;
    this.#input.ariaInvalid = String(message !== '');
  }

  #attempt(change: () => void) {
    try {
      change();
      this.refuse('');
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      this.refuse(error.message);
    }
  }
}
