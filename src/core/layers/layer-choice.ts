// Finding the profile that `to` or `from` names.
import { isWithin } from '../../model/names.js';
import { failure } from '../../model/problem.js';

/** A profile by its name, by the path or URL of its file, or itself. */
export type ProfileName = string | { readonly name: string } | { readonly href: string };

/** What a mirror knows of a profile too. */
export interface LayerInfo {
  readonly name: string;
  readonly locked: boolean;
  /** The group that can be written to it, `''` being all. Absent if it cannot be written. */
  readonly writes?: string;
}

export function nameOfProfile(profile: ProfileName): string {
  const { name, href } = Object(profile) as { name?: unknown; href?: unknown };
  const given = typeof profile === 'string' ? profile : (name ?? href);
  if (typeof given === 'string') return given;
  throw failure('invalid-use', 'a profile is named by its path, its name or itself');
}

/** For plain JavaScript, where `set` with `from`, or `reset` with `to`, would silently edit the usual profile. */
export function refuseOtherWord(options: object | undefined, method: 'set' | 'reset'): void {
  const [right, wrong] = method === 'set' ? (['to', 'from'] as const) : (['from', 'to'] as const);
  const given = options as Partial<Record<'to' | 'from', unknown>> | undefined;
  if (given?.[wrong] !== undefined && given[right] === undefined)
    throw failure('invalid-use', `${method} has no option ${wrong}; name the profile with ${right}`);
}

/** Whether a variable can be written to a profile. Letter case does not count, as it does not in a file. */
export function takes({ writes }: LayerInfo, name: string): boolean {
  return writes !== undefined && isWithin(name.toLowerCase(), writes.toLowerCase());
}

function obstacleIn(layer: LayerInfo | undefined): string {
  if (!layer) return 'is not among the profiles';
  if (layer.locked) return 'is locked';
  return layer.writes === undefined ? 'is read-only' : `holds only ${layer.writes}`;
}

/** The last of the layers that are `meant` which can take the variable. Else it throws, and names those that can. */
export function chooseLayer<L extends LayerInfo>(
  layers: readonly L[],
  name: string,
  { profile, isMeant }: { readonly profile: string; readonly isMeant: (layer: L) => boolean },
): L {
  const meant = layers.filter(isMeant);
  const chosen = meant.findLast((layer) => takes(layer, name));
  if (chosen) return chosen;
  const writable = layers.filter((layer) => takes(layer, name)).map((layer) => layer.name);
  const offer = writable.length > 0 ? `it can be written to ${writable.join(', ')}` : 'no profile can be written';
  const text = `${name} cannot be changed in ${profile}, which ${obstacleIn(meant.at(-1))}; ${offer}`;
  throw failure('invalid-use', text, { name });
}
