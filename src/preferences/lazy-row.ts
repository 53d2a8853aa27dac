import type { Inspection } from '../core/layers/inspection.js';
import type { Variable } from '../core/variable.js';
import { make } from './dom.js';
import { type Context, type ControlMaker, Row } from './row.js';
import { titleOf } from './words.js';

/** A row's place, which can be searched for at once and filled later. So a thousand open as fast as a few. */
export class LazyRow {
  readonly element: HTMLElement;
  readonly variable: Variable<unknown>;
  /** All that a search looks at. */
  readonly text: string;
  row: Row | undefined;
  readonly #context: Context;

  constructor(
    readonly name: string,
    context: Context,
    readonly maker: ControlMaker | undefined,
  ) {
    const { title = titleOf(name), description = '' } = context.configuration.inspect(name) as Inspection;
    this.element = make('div', { part: 'row', 'data-name': name, tabindex: -1 });
    this.variable = context.configuration.find(name);
    this.text = `${title} ${description} ${name}`;
    this.#context = context;
  }

  get isSet(): boolean {
    return this.row?.isSet ?? this.#context.screen.standing(this.name, this.#context.profile()).isSet;
  }

  fill(): void {
    this.row ??= new Row(this.name, this.element, this.#context, this.maker);
  }
}
