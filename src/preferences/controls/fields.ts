import { own } from '../../model/data.js';
import { make } from '../dom.js';
import { titleOf } from '../words.js';
import { type Control, type Field, isWide } from './control.js';

type Fields = Readonly<Record<string, unknown>>;

/** The control of a `v.object`: one for each field. */
export function fields(field: Field): Control {
  const { declaration, codec, say } = field;
  let standing: Fields | undefined;
  /** The fields that were refused so far. They go along with the next, which may make the whole valid. */
  let refused: Fields = {};

  function set(name: string, value: unknown): boolean {
    const changes = { ...refused, [name]: value };
    const copy = Object.fromEntries(
      Object.entries({ ...standing, ...changes }).filter(([, part]) => part !== undefined),
    );
    // Only a frozen copy hands its identity on to the value that is kept.
    field.succeed(copy, standing);
    const isTaken = field.set(Object.freeze(copy));
    refused = isTaken ? {} : changes;
    return isTaken;
  }

  const parts = Object.entries(declaration.fields ?? {}).map(([name, part]) => {
    const title = part.title ?? titleOf(name);
    const control = field.controlFor({
      ...field,
      declaration: part,
      codec: codec.part(name),
      set: (value) => set(name, value),
    });
    const caption = make('span', { part: 'caption', title: part.description }, title);
    const cell = make('div', { class: isWide(part) ? 'cell wide' : `cell ${part.type}` }, caption, control.element);
    return { name, title, control, cell, initial: part.default };
  });
  return {
    element: make('div', { class: 'fields' }, ...parts.map(({ cell }) => cell)),
    label(text) {
      for (const { title, control } of parts) control.label(say('field', { title: text, field: title }));
    },
    show(value, discard) {
      standing = (value ?? undefined) as Fields | undefined;
      const stillRefused = Object.entries(refused).filter(([name, part]) => part !== standing?.[name]);
      refused = discard ? {} : Object.fromEntries(stillRefused);
      const shown = { ...standing, ...refused };
      for (const { name, control, initial } of parts)
        control.show(Object.hasOwn(shown, name) ? own(shown, name) : initial, discard);
    },
  };
}
