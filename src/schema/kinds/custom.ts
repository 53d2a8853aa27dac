import { frozenCopy } from '../../model/data.js';
import { failure } from '../../model/problem.js';
import { CHECK, foreign, refuse, REQUIRED, STORABLE } from '../refusal.js';
import type { Kind } from '../type.js';

/** How a value of your own type is kept as text. */
export interface Conversion<T> {
  /** Reads a value, and throws an error that says why if the text is none. */
  readonly parse: (text: string) => T;
  /** Writes a value. Two values are equal when their texts are. */
  readonly format: (value: NoInfer<T>) => string;
}

const NOT_CUSTOM = { rule: 'type', type: 'custom' } as const;

export function customKind<T>({ parse, format }: Conversion<T>): Kind {
  if (typeof parse !== 'function' || typeof format !== 'function') {
    throw failure('invalid-schema', 'v.custom needs the functions parse and format');
  }
  const read = (text: string): T =>
    foreign('could not be parsed', () => parse(text)) ?? refuse('could not be parsed', CHECK);
  const write = (value: unknown): string => {
    const text: unknown = foreign('could not be formatted', () => format(value as T), NOT_CUSTOM);
    return typeof text === 'string' ? text : refuse('could not be formatted as text', NOT_CUSTOM);
  };
  return {
    type: 'custom',
    expected: 'a text that its type can parse',
    // What is kept has been through its text, so it is the caller's no more, and is what a restart would read.
    accept(value) {
      const text = write(value ?? refuse('must be given', REQUIRED));
      const kept = read(text);
      return write(kept) === text ? frozenCopy(kept) : refuse('would change when it is read back', STORABLE);
    },
    parse: read,
    encode: write,
    decode: (data) => (typeof data === 'string' ? read(data) : refuse('must be sent as text', NOT_CUSTOM)),
  };
}
