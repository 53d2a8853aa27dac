import { jsonBox, numberBox, secretBox, textBox } from './boxes.js';
import { menu, orNone, slider, toggle } from './choices.js';
import type { Control, Field } from './control.js';
import { Entries } from './entries.js';
import { fields } from './fields.js';

/** Past this, a pixel of a slider would be several steps. */
const WIDEST_SLIDER = 300;

function ownControl(field: Field): Control | undefined {
  const { type, secret, item, min = -Infinity, max = Infinity } = field.declaration;
  if (secret) return secretBox(field);
  if (item) return new Entries(field, item);
  switch (type) {
    case 'boolean':
      return toggle(field);
    case 'enum':
      return menu(field);
    case 'string':
    case 'custom':
      return textBox(field);
    case 'integer':
    case 'number':
      return min < max && max - min <= WIDEST_SLIDER ? slider(field, min, max) : numberBox(field);
    case 'object':
      return fields(field);
    default:
      return undefined;
  }
}

/** The control that suits a declaration. What has none of its own is edited as JSON. */
export function controlFor(field: Field): Control {
  const control = ownControl(field);
  if (!control) return jsonBox(field);
  return field.declaration.nullable ? orNone(field, control) : control;
}
