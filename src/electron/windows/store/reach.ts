// Which keys a list of paths reaches. The main process and the page both ask.
import type { Path } from '../../../conf/paths.js';

const isWithin = (path: Path, outer: Path): boolean => outer.every((step, depth) => step === path[depth]);

/** Whether all that is at this path is listed. */
export function covers(list: readonly Path[], path: Path): boolean {
  return list.some((listed) => isWithin(path, listed));
}

/** Whether any of it is. */
export function touches(list: readonly Path[], path: Path): boolean {
  return list.some((listed) => isWithin(path, listed) || isWithin(listed, path));
}
