export function joinName(prefix: string, key: string): string {
  return prefix === '' ? key : `${prefix}.${key}`;
}

/** The full name of what lies at `name` below `base`. The empty name is `base` itself. */
export function nameBelow(base: string, name: string): string {
  return name === '' ? base : joinName(base, name);
}

/** A name up to its first dot. */
export function firstKey(name: string): string {
  return name.replace(/\..*/s, '');
}

export function splitName(name: string): [group: string, key: string] {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? [name.slice(0, dot), name.slice(dot + 1)] : ['', name];
}

/** Whether `name` is `group` or lies in it. The empty group holds every name. */
export function isWithin(name: string, group: string): boolean {
  return group === '' || name === group || (name[group.length] === '.' && name.startsWith(group));
}

/** The groups around a name, innermost first: `a.b.c` gives `a.b` and `a`. */
export function groupsAround(name: string): string[] {
  const groups: string[] = [];
  for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) groups.push(name.slice(0, dot));
  return groups;
}

export function isIndex(key: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(key);
}

/** How many letters must be added, dropped, changed or swapped to turn `a` into `b`; anything above `most` if more. */
function distance(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return most + 1;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [x, y] = [a.slice(same), b.slice(same)];
  if (x === '' || y === '') return x.length + y.length;
  if (most === 0) return 1;
  const after = (i: number, j: number): number => 1 + distance(x.slice(i), y.slice(j), most - 1);
  return Math.min(after(1, 1), after(1, 0), after(0, 1), x[0] === y[1] && x[1] === y[0] ? after(2, 2) : Infinity);
}

/** How many slips still make a near miss. Short names differ by a letter or two without being mistaken for each other. */
export function slipsAllowed(key: string): number {
  return key.length < 3 ? 0 : key.length < 6 ? 1 : 2;
}

/** The candidate that `name` is most likely a slip for, whatever the letter case, if one is at most `slips` away. */
export function nearestName(name: string, candidates: Iterable<string>, slips: number): string | undefined {
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let most = slips;
  for (const candidate of candidates) {
    const found = distance(wanted, candidate.toLowerCase(), most);
    if (found > most) continue;
    nearest = candidate;
    if (found === 0) break;
    most = found - 1;
  }
  return nearest;
}

/** The part of `name` in which it first differs from `meant`. */
function differingPart(name: string, meant: string): string {
  const others = meant.toLowerCase().split('.');
  return name.split('.').find((part, index) => part.toLowerCase() !== others[index]) ?? '';
}

/** As `nearestName`, among names that may well be another program's, so only where a slip is likely. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  const near = nearestName(name, candidates, 2);
  return near === undefined ? undefined : nearestName(name, [near], slipsAllowed(differingPart(name, near)));
}

/** Ends a message about a wrong name: offers a near one, else one that ends alike (a forgotten or wrong root). */
export function offerName(name: string, candidates: readonly string[]): string {
  const last = `.${name.slice(name.lastIndexOf('.') + 1)}`.toLowerCase();
  const alike = candidates.filter((candidate) => `.${candidate}`.toLowerCase().endsWith(last));
  const offer =
    nearestName(name, candidates, 4) ?? alike.find((candidate) => candidate.endsWith(`.${name}`)) ?? alike[0];
  return offer === undefined ? '' : `; did you mean ${offer}?`;
}
