import { isList, isRecord } from '../../model/data.js';
import { MAX_DEPTH } from '../../model/limits.js';
import { inPart, refuse, refuseType, STORABLE } from '../refusal.js';
import type { Kind } from '../type.js';

const EXPECTED = 'a JSON value: null, a boolean, a finite number, a string, or a list or plain object of those';

function accept(value: unknown, depth = 0): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  // No file tells -0 from 0.
  if (typeof value === 'number' && Number.isFinite(value)) return value || 0;
  if (depth >= MAX_DEPTH) refuse(`is nested deeper than the limit of ${MAX_DEPTH} levels, or holds itself`, STORABLE);
  const part = (key: string | number, given: unknown): unknown => inPart(key, given, () => accept(given, depth + 1));
  if (isList(value)) return Object.freeze(Array.from(value, (item, at) => part(at, item)));
  if (!isRecord(value)) refuseType({ type: 'json', expected: EXPECTED });
  // As in JSON itself, a member that is `undefined` is none.
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.freeze(Object.fromEntries(members.map(([key, member]) => [key, part(key, member)])));
}

export function jsonKind(): Kind {
  return { type: 'json', expected: 'any JSON value', accept: (value) => accept(value) };
}
