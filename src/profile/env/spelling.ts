// How the name of a variable may be spelled where there are only letters, digits and underscores.
const MARKS = /[^\p{L}\p{N}]+/gu;
const HUMP = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu;
const WORD_END = /[^\p{L}\p{N}]+|(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/gu;

/** What all spellings of a name have in common. */
export function lettersOf(name: string): string {
  return name.replace(MARKS, '').toLowerCase();
}

/** The places at which a pattern cuts a name, counted in letters. */
function cutsOf(name: string, pattern: RegExp): number[] {
  return [...name.matchAll(pattern)].map(({ index }) => lettersOf(name.slice(0, index)).length);
}

function allIn(some: readonly number[], others: readonly number[]): boolean {
  return some.every((cut) => others.includes(cut));
}

/** Whether `APP_LOG_LEVEL` may mean `App.logLevel`: it parts every group, cuts no word, and has `__` only for a dot. */
export function spells(given: string, name: string): boolean {
  if (lettersOf(given) !== lettersOf(name)) return false;
  const [cuts, dots] = [cutsOf(given, MARKS), cutsOf(name, /\./g)];
  return allIn(dots, cuts) && allIn(cuts, cutsOf(name, WORD_END)) && allIn(cutsOf(given, /__|\./g), dots);
}

/** `App.logLevel` as people write it in the environment, with `dot` between its groups. */
export function usualSpelling(name: string, dot: string): string {
  const parts = name.split('.').map((part) => part.replace(HUMP, '_').replace(MARKS, '_'));
  return parts.join(dot).toUpperCase();
}
