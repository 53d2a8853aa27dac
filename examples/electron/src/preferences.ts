// The form knows no variable by name: add one to the schema, and it has a field.
import { windowConfiguration } from 'varistore/electron/renderer';
import { controlFor, element } from './controls.js';
import { Field } from './field.js';
import { schema } from './schema.js';
import { followTheme } from './theme.js';

const fields = new Map<string | undefined, Field>();

const config = windowConfiguration(schema, {
  // What the main process refuses comes here, after the value has been rolled back.
  onProblem({ name, message }) {
    const field = fields.get(name);
    if (field) field.refuse(message);
    else document.querySelector('#trouble')!.textContent = message;
  },
  onSync: () => fields.forEach((field) => field.refresh()),
});
followTheme(config);

addEventListener('DOMContentLoaded', () => {
  const groups = new Map<string, HTMLElement>();
  for (const name of config.names()) {
    const control = controlFor(config.inspect(name));
    if (!control) continue;
    const field = new Field(config.find(name), () => config.inspect(name), control);
    const title = name.slice(0, name.lastIndexOf('.'));
    const group = groups.get(title) ?? element('fieldset', {}, element('legend', {}, title));
    group.append(field.row);
    groups.set(title, group);
    fields.set(name, field);
  }
  document.querySelector('main')!.append(...groups.values());
});
