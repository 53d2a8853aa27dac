import type { Configuration } from 'varistore/core';
import type { schema } from './schema.js';

/** Call it from a script in the page's head, so that the first paint has the right colours. */
export function followTheme(config: Configuration<typeof schema>) {
  config.find('Appearance.theme').subscribe((theme) => (document.documentElement.dataset.theme = theme));
}
