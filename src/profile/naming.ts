// Between a file's tree and a profile's names: the `root` that names leave out, and the version, which is no variable.
import type { Change, ChangeHints } from '../model/change.js';
import { NameIndex } from '../model/tree/name-index.js';
import { firstKey, isWithin, joinName, nameBelow } from '../model/names.js';
import { failure, type Problem, warning } from '../model/problem.js';
import type { Entry } from '../model/tree/tree.js';
import type { ProfileContext } from './profile.js';

const VERSION_KEY = 'varistoreVersion';

interface Tree {
  readonly entries: readonly Entry[];
  readonly format: { readonly hasRoot?: boolean };
}

/** In any letter case, as migrations find it. */
function isVersion({ key }: Entry): boolean {
  return key.length === VERSION_KEY.length && key.toLowerCase() === VERSION_KEY.toLowerCase();
}

function withoutVersion(entries: readonly Entry[]): readonly Entry[] {
  return entries.some(isVersion) ? entries.filter((entry) => !isVersion(entry)) : entries;
}

/** Whether a profile is one variable, its mount, of a kind that can be a whole file. */
export function isOneVariable({ typeOf }: ProfileContext): boolean {
  const type = typeOf('');
  return type === 'record' || type === 'json';
}

/** Whether this file is that one variable. With no `root`, the root element of XML is a member. */
export function isWholeFile(context: ProfileContext, { format }: Tree, root: string | undefined): boolean {
  return isOneVariable(context) && (root !== undefined || !format.hasRoot);
}

/** Marks an entry as that of the mount itself, which can then be empty and still be there. */
export function mountEntry(entry: Entry): Entry {
  const marked = { ...entry, children: entry.children && withoutVersion(entry.children), isMount: true };
  return marked;
}

/** A profile's entries under their full names. */
export function underMount(entries: readonly Entry[], mount: string | undefined): readonly Entry[] {
  const [first] = entries;
  if (!mount || !first) return entries;
  if ('isMount' in first) return entries.map((entry) => ({ ...entry, key: mount }));
  return [{ key: mount, children: entries, line: first.line, column: first.column }];
}

/** The entries that a manager sees. */
export function variablesOf(
  { entries, format }: Tree,
  root: string | undefined,
  report: (found: Problem) => void,
): readonly Entry[] {
  const [top] = entries;
  if (root !== undefined) {
    const found = NameIndex.of(entries).find(root);
    if (top && found.length === 0 && withoutVersion(entries).length > 0) {
      // What is read as the key of a value may be a line of another syntax, with a secret in it.
      const start = top.children ? top.key : 'a value';
      const text = `the file starts with ${start}, but its root option says ${root}, so nothing in it is read`;
      report(warning('unknown-variable', text, { line: top.line, column: top.column }));
    }
    return withoutVersion(found.flatMap(({ children }) => children ?? []));
  }
  if (!format.hasRoot || !top?.children) return withoutVersion(entries);
  const children = withoutVersion(top.children);
  return children === top.children ? entries : [{ ...top, children }];
}

/** The name of the version's entry. In a file that has no root element yet, `anyName` shows which it will get. */
export function versionName({ entries, format }: Tree, root: string | undefined, anyName = ''): string {
  return joinName(format.hasRoot ? (root ?? entries[0]?.key ?? firstKey(anyName)) : '', VERSION_KEY);
}

/** A list or record at the top of a file has the version's entry inside it, and must leave that alone. */
export function besideVersion(changes: readonly Change[], tree: Tree, root: string | undefined): readonly Change[] {
  const version = versionName(tree, root);
  const holdsVersion = (name: string | undefined): boolean =>
    name !== undefined && isWithin(version.toLowerCase(), name.toLowerCase());
  return changes.map((change) => {
    if (!holdsVersion(change.name) && !holdsVersion(change.from)) return change;
    const excludedNames = [...(change.hints?.excludedNames ?? []), version];
    return { ...change, hints: { ...change.hints, excludedNames } };
  });
}

/** The changes with every name in them as the file spells it. */
export function underRoot(changes: readonly Change[], root: string | undefined): readonly Change[] {
  if (root === undefined) return changes;
  const full = (name: string): string => nameBelow(root, name);
  const hintsUnderRoot = (hints: ChangeHints): ChangeHints => ({
    ...hints,
    movesTo: hints.movesTo === undefined ? undefined : full(hints.movesTo),
    namesInside: hints.namesInside?.map(full),
    excludedNames: hints.excludedNames?.map(full),
  });
  return changes.map((change) => ({
    ...change,
    name: full(change.name),
    from: change.from === undefined ? undefined : full(change.from),
    hints: change.hints && hintsUnderRoot(change.hints),
  }));
}

/** Throws unless an XML file with no `root` option can hold all these names. */
export function requireOneRoot(names: readonly string[], profile: string): void {
  const first = firstKey(names[0] ?? '');
  const prefix = `${first}.`;
  const other = names.find((name) => name !== first && !name.startsWith(prefix));
  if (other === undefined) return;
  const text = `XML has one root element, so it cannot hold both ${names[0]} and ${other}; put the schema in one group`;
  const advice = { option: 'root', text: ", or give fileProfile a root, such as { root: 'settings' }" };
  throw failure('invalid-schema', text, { profile, advice });
}
