import { MAX_BYTES, MAX_DEPTH } from '../../model/limits.js';
import { failure } from '../../model/problem.js';
import { malformed, positionOf } from '../lines.js';
import { NAME } from './syntax.js';

const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const REFERENCE = new RegExp(`&(?:#(\\d+);|#x([\\dA-Fa-f]+);|(${NAME});)?`, 'g');

/** Decodes the references of one document, in one pass and within a budget. */
export class References {
  readonly #text: string;
  /** The text of each entity of the DOCTYPE; `undefined` for an external one, which is never read. */
  readonly #declared: ReadonlyMap<string, string | undefined>;
  readonly #expanded = new Map<string, string>();
  #budget = MAX_BYTES;

  constructor(text: string, declared: ReadonlyMap<string, string | undefined>) {
    this.#text = text;
    this.#declared = declared;
  }

  /** `offset` is where `raw` stands in the document. */
  decode(raw: string, offset: number, depth = 0): string {
    if (!raw.includes('&')) return raw;
    return raw.replace(REFERENCE, (_all, decimal?: string, hex?: string, name?: string, index?: number) => {
      const at = depth === 0 ? offset + (index ?? 0) : offset;
      if (name !== undefined) return PREDEFINED.get(name) ?? this.#expand(name, at, depth);
      if (decimal === undefined && hex === undefined)
        throw malformed(this.#text, at, 'a lone "&" must be written as "&amp;"');
      const code = hex === undefined ? Number(decimal) : parseInt(hex, 16);
      if (code > 0x10ffff) throw malformed(this.#text, at, 'this reference is to no character');
      return String.fromCodePoint(code);
    });
  }

  #expand(name: string, at: number, depth: number): string {
    const raw = this.#declared.get(name);
    if (raw === undefined || raw.includes('<')) {
      const reason = !this.#declared.has(name)
        ? 'this entity is not declared; write the character itself, or "&amp;" for "&"'
        : `this entity ${raw === undefined ? 'is external, and external entities are never read' : 'holds markup, which is not supported'}`;
      throw malformed(this.#text, at, reason);
    }
    const value = this.#expanded.get(name) ?? (depth < MAX_DEPTH ? this.decode(raw, at, depth + 1) : undefined);
    this.#budget -= value?.length ?? Infinity;
    if (value === undefined || this.#budget < 0) {
      throw failure(
        'limit-exceeded',
        'entities expand without end, or past the limit of 16 MiB',
        positionOf(this.#text, at),
      );
    }
    this.#expanded.set(name, value);
    return value;
  }
}
