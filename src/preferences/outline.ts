// The groups: as sections that hold the rows, and as a list to move by.
import { splitName } from '../model/names.js';
import type { Heading } from '../schema/group.js';
import { arrange, make } from './dom.js';
import type { LazyRow } from './lazy-row.js';
import { titleOf } from './words.js';

interface Group {
  readonly section: HTMLElement;
  readonly card: HTMLElement;
  readonly link: HTMLElement;
  /** Its title and those of the groups around it, for the search. */
  readonly text: string;
  rows: { readonly row: LazyRow; readonly text: string }[];
  children: Group[];
}

/** With more rows than this, the browser lays out only those in sight. */
const MANY = 150;

/** More rows than a screen has room for. */
const SCREENFUL = 25;

/** For a search, in which letter case and accents do not count. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

function setHidden(element: HTMLElement, hidden: boolean): void {
  if (element.hidden !== hidden) element.hidden = hidden;
}

export class Outline {
  readonly nav = make('nav', { part: 'nav' });
  readonly content = make('div', { part: 'content', role: 'region', tabindex: 0 });
  readonly #headingOf: (name: string) => Heading;
  #groups = new Map<string, Group>();
  /** In the order of the page. */
  #order: Group[] = [];
  #current: Group | undefined;
  /** Where a click in the list scrolled to. A short group at the end cannot reach the top, and is still the one meant. */
  #jumpedTo: number | undefined;

  constructor(headingOf: (name: string) => Heading) {
    this.#headingOf = headingOf;
    this.content.addEventListener('scroll', () => this.#followScroll(), { passive: true });
  }

  /** Puts these rows in their groups. */
  place(rows: Iterable<LazyRow>): void {
    const old = this.#groups;
    const tops: Group[] = [];
    this.#groups = new Map();
    const groupOf = (name: string): Group => {
      const known = this.#groups.get(name);
      if (known) return known;
      const parent = name.includes('.') ? groupOf(splitName(name)[0]) : undefined;
      const group = Object.assign(old.get(name) ?? this.#newGroup(name, parent), { rows: [], children: [] });
      this.#groups.set(name, group);
      (parent?.children ?? tops).push(group);
      return group;
    };
    let count = 0;
    for (const row of rows) {
      const group = groupOf(splitName(row.name)[0]);
      group.rows.push({ row, text: folded(`${row.text} ${group.text}`) });
      count++;
    }
    const flat = (group: Group): Group[] => [group, ...group.children.flatMap(flat)];
    this.#order = tops.flatMap(flat);
    this.content.classList.toggle('many', count > MANY);
    for (const group of this.#order) {
      const elements = group.rows.map(({ row }) => row.element);
      arrange(group.card, elements);
    }
    const [sections, links] = [this.#order.map(({ section }) => section), this.#order.map(({ link }) => link)];
    arrange(this.content, sections);
    arrange(this.nav, links);
    this.nav.hidden = this.#order.length < 2;
  }

  /** Shows only the rows that pass, and their groups. Returns how many they are. */
  filter(passes: (row: LazyRow, text: string) => boolean): number {
    let count = 0;
    for (const { rows, children, section, card, link } of this.#order.toReversed()) {
      const before = count;
      for (const { row, text } of rows) {
        const isShown = passes(row, text);
        setHidden(row.element, !isShown);
        if (isShown) count++;
      }
      const isEmpty = count === before && children.every((child) => child.section.hidden);
      // How high it is taken to be while it is out of sight.
      section.style.containIntrinsicBlockSize = `${(count - before) * 5.6 + 4}em`;
      setHidden(card, count === before);
      setHidden(section, isEmpty);
      setHidden(link, isEmpty);
    }
    this.#fillFrom(0);
    const current = this.#current;
    if (!current || current.section.hidden || !this.#order.includes(current)) this.#markFirst();
    return count;
  }

  toTop(): void {
    this.content.scrollTop = 0;
    this.#markFirst();
  }

  /** Fills the rows that are in sight when this group is at the top. */
  #fillFrom(at: number): void {
    const shown = this.#order.slice(at).flatMap(({ rows }) => rows.filter(({ row }) => !row.element.hidden));
    for (const { row } of shown.slice(0, shown.length > MANY ? SCREENFUL : MANY)) row.fill();
  }

  #newGroup(name: string, parent: Group | undefined): Group {
    const { title = titleOf(name), description } = this.#headingOf(name);
    const depth = name.split('.').length - 1;
    const tag = `h${Math.min(depth + 2, 6)}` as 'h2';
    const heading = make(tag, { part: 'group-title', tabindex: -1 }, make('bdi', {}, title));
    const about = description ? make('p', { part: 'group-description' }, make('bdi', {}, description)) : '';
    const card = make('div', { part: 'card' });
    const section = make('section', { part: 'group' }, heading, about, card);
    const link = make('button', { type: 'button', part: 'link' }, make('bdi', {}, title));
    const group: Group = { section, card, link, text: `${parent?.text ?? ''} ${title}`, rows: [], children: [] };
    link.style.setProperty('--depth', String(depth));
    link.addEventListener('click', () => {
      this.#fillFrom(this.#order.indexOf(group));
      section.scrollIntoView({ block: 'start' });
      heading.focus({ preventScroll: true });
      this.#jumpedTo = this.content.scrollTop;
      this.#mark(group);
    });
    return group;
  }

  #followScroll(): void {
    if (this.content.scrollTop === this.#jumpedTo) return;
    this.#jumpedTo = undefined;
    const line = this.content.getBoundingClientRect().top + 40;
    this.#mark(this.#order.find(({ section }) => !section.hidden && section.getBoundingClientRect().bottom > line));
  }

  #markFirst(): void {
    this.#mark(this.#order.find(({ section }) => !section.hidden));
  }

  #mark(group: Group | undefined): void {
    if (group === this.#current) return;
    for (const each of [this.#current, group]) {
      each?.link.part.toggle('current', each === group);
      if (each) each.link.ariaCurrent = each === group ? 'true' : null;
    }
    this.#current = group;
  }
}
