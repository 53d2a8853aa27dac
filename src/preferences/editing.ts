// Makes a control's new value the smallest edit, so that what others have changed meanwhile stays.
import type { Codec } from '../core/layers/screen.js';
import type { Variable } from '../core/variable.js';
import { isList, isRecord } from '../model/data.js';
import type { Declaration } from '../schema/type.js';

interface Place {
  readonly variable: Variable<unknown>;
  readonly declaration: Declaration;
  readonly codec: Codec;
}

/** By the keys that `member` takes, if it takes any and they are all different. */
function membersOf({ declaration: { type, key }, codec }: Place, value: unknown): Map<unknown, unknown> | undefined {
  if (type === 'record' || type === 'object') return isRecord(value) ? new Map(Object.entries(value)) : undefined;
  if (key === undefined || !isList(value)) return undefined;
  const keyCodec = codec.part().part(key);
  const items = (value as Record<string, unknown>[]).filter((item) => item[key] !== undefined);
  const members = new Map(items.map((item) => [keyCodec.encode(item[key]), item]));
  return members.size === value.length ? members : undefined;
}

function memberOf({ variable, declaration, codec }: Place, key: unknown): Place {
  return {
    variable: (variable as Variable<Record<string, unknown>>).member(key as string),
    declaration: declaration.item ?? declaration.fields?.[key as string] ?? declaration,
    codec: codec.part(key as string),
  };
}

/** Call it in a batch. Going to `undefined` is a reset. */
export function edit(place: Place, from: unknown, to: unknown, profile: string | undefined): void {
  const before = membersOf(place, from);
  const after = before && membersOf(place, to);
  const keys = after ? [...new Set([...after.keys(), ...before.keys()])] : [];
  const changed = keys.filter((key) => before?.get(key) !== after?.get(key));
  if (changed.length === 1 || (changed.length > 1 && place.declaration.merge)) {
    for (const key of changed) edit(memberOf(place, key), before?.get(key), after?.get(key), profile);
  } else if (to === undefined) place.variable.reset({ from: profile });
  else place.variable.set(to, { to: profile });
}
