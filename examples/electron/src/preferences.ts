// The window knows no variable by name: add one to the schema, and it has a row.
import { windowConfiguration } from 'varistore/electron/renderer';
import 'varistore/preferences';
import { schema } from './schema.js';
import { followTheme } from './theme.js';
import { followTimerPlugin } from './timer-plugin.js';

// The element shows a refusal beside its field, so the console needs no more than a note.
const config = windowConfiguration(schema, { onProblem: ({ message }) => console.warn(message) });
followTheme(config);
followTimerPlugin(config);

addEventListener('DOMContentLoaded', () => {
  document.querySelector('varistore-preferences')!.configuration = config;
});
