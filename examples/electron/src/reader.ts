import { Dispatcher, type Snapshot } from 'varistore/core';
import { windowConfiguration } from 'varistore/electron/renderer';
import { schema } from './schema.js';
import { followTheme } from './theme.js';
import { followTimerPlugin } from './timer-plugin.js';

const config = windowConfiguration(schema);
followTheme(config);

/** A component, written as it would be in the main process. */
class Page {
  readonly #dispatcher = new Dispatcher(this);

  constructor(readonly article: HTMLElement) {
    this.#dispatcher.map(config.section('Text'), this.setText);
    this.#dispatcher.map(config.find('Library.owner'), this.setOwner);
    this.#dispatcher.map(config.find('Library.shelves'), this.setShelves);
  }

  setText({ typeface, size, justify }: Snapshot<typeof schema.Text>) {
    this.article.style.fontFamily = typeface;
    this.article.style.fontSize = `${size}px`;
    this.article.style.textAlign = justify ? 'justify' : 'start';
  }

  setOwner(owner: string) {
    // As text, never as markup: anyone can edit the file that it comes from.
    this.article.querySelector('h1')!.textContent = `Welcome back, ${owner}`;
  }

  setShelves(shelves: readonly string[]) {
    this.article.querySelector('#shelves')!.textContent = shelves.join(' · ');
  }
}

addEventListener('DOMContentLoaded', () => {
  const { article } = new Page(document.querySelector('article')!);
  followTimerPlugin(config, (pace) => {
    const words = article.innerText.split(/\s+/).length;
    document.querySelector('#timer')!.textContent = pace ? `${Math.round((words / pace) * 60)} seconds to read` : '';
  });
  document.querySelector('button')!.addEventListener('click', () => window.open('preferences.html'));
});
