// Types whose value may take more than one form.
import { isList, sameData } from '../../model/data.js';
import { failure } from '../../model/problem.js';
import { pathOf, refuse, refuseType, STORABLE } from '../refusal.js';
import { type Kind, partRules, type Rules, type TypeOptions } from '../type.js';

/** The same type with one more value, so that whatever works on a record works on a nullable one. */
export function nullableKind(inner: Rules): Kind {
  return {
    ...inner,
    nullable: true,
    expected: inner.nullable ? inner.expected : `${inner.expected}, or null`,
    accept: (value) => (value === null ? null : inner.accept(value)),
    encode: (value: unknown) => (value === null ? null : inner.encode(value)),
    decode: (data) => (data === null ? null : inner.decode(data)),
  };
}

/** What was said of the type in `v.nullable` holds for the variable too, unless its own options say otherwise. */
export function inheritedOptions(inner: Rules): TypeOptions<unknown> & { readonly merge: boolean } {
  const { required, description, secret, renamedFrom, merge } = inner;
  return { ...inner.extras, default: inner.default, required, description, secret, renamedFrom, merge };
}

export function unionKind(given: unknown): Kind {
  if (!isList(given) || given.length === 0) throw failure('invalid-schema', 'v.union needs a list of types');
  const types = given.map((type) => partRules(type, 'each form of v.union'));
  const expected = `one of these: ${types.map((type) => type.expected).join('; or ')}`;

  /** The first form that takes what `valueFor` gives for it. */
  const firstForm = (valueFor: (type: Rules) => unknown): { type: Rules; kept: unknown } => {
    const faultsInParts: unknown[] = [];
    for (const type of types) {
      try {
        return { type, kept: type.accept(valueFor(type)) };
      } catch (thrown) {
        if (pathOf(thrown) !== '') faultsInParts.push(thrown);
      }
    }
    // Where the value has the outline of just one form, the fault inside it says more than the list of forms.
    if (faultsInParts.length === 1) throw faultsInParts[0];
    return refuseType({ type: 'union', expected, types });
  };
  return {
    type: 'union',
    types,
    nullable: types.some((type) => type.nullable) || undefined,
    expected,
    accept(value) {
      const { type, kept } = firstForm(() => value);
      const data = type.encode(kept);
      const again = firstForm((other) => other.decode(data));
      if (again.type === type || sameData(again.kept, kept)) return kept;
      return refuse(`would be read back as ${again.type.expected}, which comes earlier in its union`, STORABLE);
    },
    encode(value: unknown) {
      const { type, kept } = firstForm(() => value);
      return type.encode(kept);
    },
    decode: (data) => firstForm((type) => type.decode(data)).kept,
  };
}
