// With no schema a variable holds only text, so a value of another type goes to its file past the configuration.
import type { Change, Data, Entry, Profile, Shape } from '../index.js';

function dataIn({ text, literal, children, form }: Entry): Data {
  if (literal !== undefined) return literal;
  if (text !== undefined || !children) return text ?? '';
  if (form === 'list') return children.map(dataIn);
  return Object.fromEntries(children.map((child) => [child.key, dataIn(child)]));
}

/** Tells 5 from "5", so that an entry takes the new type even where it has had another. */
const EXACT: Shape = {
  kind: 'any',
  read(entries) {
    const last = entries.at(-1);
    return last && dataIn(last);
  },
};

/** The profile, storing `value` in place of the text that is set. */
export function storing(value: Data, profile: Profile): Profile {
  const isScalar = typeof value !== 'object' || value === null;
  const typed = ({ name, hints }: Change, shape: Shape | undefined): Change => ({
    name,
    value,
    // A list or an object replaces what lies inside its name.
    hints: { ...hints, shape, namesInside: isScalar ? hints?.namesInside : [] },
  });
  return {
    ...profile,
    async write(changes, context, how) {
      const exact = changes.map((change) => typed(change, EXACT));
      const written = await profile.write?.(exact, context, how);
      if (!written?.refused?.length) return written;
      // The format has no types, and so takes the value's text.
      const plain = changes.map((change) => (isScalar ? change : typed(change, undefined)));
      return profile.write?.(plain, context, how);
    },
  };
}
