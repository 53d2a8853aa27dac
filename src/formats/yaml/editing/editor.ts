import { lineEndNear } from '../../lines.js';
import type { Plan } from '../../planner/plan.js';
import type { Splice } from '../../splice.js';
import type { YamlNode } from '../node.js';
import type { Style } from './write.js';

/** The splices of one edit, as they are collected. The text ends in a line end. */
export class YamlEditor {
  readonly splices: Splice[] = [];
  /** Where the items start that change places. */
  readonly #moving: ReadonlySet<number>;

  constructor(
    readonly text: string,
    readonly plan: Plan<YamlNode>,
    readonly style: Style,
  ) {
    this.#moving = plan.movedStarts();
  }

  replace(start: number, end: number, text: string): void {
    if (start < end || text !== '') this.splices.push({ start, end, text: this.#withLineEnds(text, start) });
  }

  /** Adds whole lines to a node at the start of a line. They go along if an item around them moves. */
  addLines(owner: YamlNode, at: number, lines: string): void {
    let item: YamlNode | undefined = owner;
    while (item && !(item.parent?.form && this.#moving.has(item.start))) item = item.parent;
    const text = this.#withLineEnds(`${lines}\n`, Math.max(0, at - 2));
    this.splices.push({ start: at, end: at, text, anchor: item?.start });
  }

  #withLineEnds(text: string, near: number): string {
    if (!text.includes('\n')) return text;
    const isInLineEnd = this.text[near] === '\n' && this.text[near - 1] === '\r';
    return text.replaceAll('\n', isInLineEnd ? '\r\n' : lineEndNear(this.text, near));
  }
}
