/// <reference lib="dom" preserve="true" />
// The entry point `varistore/preferences`. Importing it defines the element, where there is a DOM.
import { PreferencesElement } from './element.js';

export type { PreferencesControl, PreferencesElement } from './element.js';
export type { PreferencesWords } from './words.js';

const TAG = 'varistore-preferences';
if (typeof customElements !== 'undefined' && !customElements.get(TAG)) customElements.define(TAG, PreferencesElement);
