// Before an edit, each name that shares a value with a changed one gets a copy of its own. No value changes by that.
import { copyOfEntry } from '../../planner/new-entry.js';
import { Plan } from '../../planner/plan.js';
import type { YamlNode } from '../node.js';

/** The mapping whose merge key has this node as its value, or as an item of that. */
function mergerOf(node: YamlNode): YamlNode | undefined {
  const value = node.parent?.form ? node.parent : node;
  return value.parent?.merge?.node === value ? value.parent : undefined;
}

function liesIn(node: YamlNode | undefined, outer: YamlNode): boolean {
  return node !== undefined && (node === outer || liesIn(node.parent ?? node.member, outer));
}

class Unsharer {
  readonly plan = new Plan<YamlNode>();
  readonly #overridden = new Set<YamlNode>();
  /** For each node on the way to a change: the keys of its members that change, or `undefined` if its keys do. */
  readonly #changes = new Map<YamlNode, Set<string | undefined>>();

  constructor(edit: Plan<YamlNode>, root: YamlNode) {
    for (const node of edit.added.keys()) this.#changeKeys(node);
    for (const node of edit.values.keys()) this.#replace(node);
    for (const node of edit.removed) this.#remove(node);
    for (const node of edit.renamed.keys()) this.#rename(node);
    if (edit.moved.length > 0) this.#move(root, edit.movedStarts());
    for (const [node, keys] of this.#changes) for (const alias of node.aliases ?? []) this.#detach(alias, keys);
  }

  #changeKeys(node: YamlNode): void {
    if (node.layout === 'alias' && !node.source) this.#expand(node);
    else this.#change(node, undefined);
  }

  #replace(node: YamlNode): void {
    this.#change(node, undefined);
    this.#release(node);
  }

  #remove(node: YamlNode): void {
    this.#replace(node);
    // Without its own entry, the name would be given by the merge key.
    if (node.parent?.merge?.keys.has(node.key)) this.#dissolve(node.parent);
  }

  #rename(node: YamlNode): void {
    if (node.keyNode) this.#release(node.keyNode);
    if (node.parent) this.#changeKeys(node.parent);
    if (node.parent?.merge?.keys.has(node.key)) this.#dissolve(node.parent);
  }

  /** An item that moves may pass the aliases of its anchors. */
  #move(node: YamlNode, starts: ReadonlySet<number>): void {
    const moving = node.form ? (node.children ?? []).filter(({ start }) => starts.has(start)) : [];
    if (moving.length > 0) {
      this.#changeKeys(node);
      for (const item of node.written ?? []) this.#release(item, node);
    }
    for (const child of node.children ?? []) this.#move(child, starts);
  }

  /** Notes a change in a node and in all around it. If the node is a copy, it gets a text of its own first. */
  #change(node: YamlNode, key: string | undefined): void {
    const { parent } = node;
    if (node.source && parent) {
      if (parent.source) this.#change(parent, node.key);
      else if (parent.layout === 'alias') this.#expand(parent);
      else this.#override(node, parent);
      return;
    }
    this.#changes.set(node, (this.#changes.get(node) ?? new Set()).add(key));
    if (parent) this.#change(parent, node.key);
  }

  /** Does away with the aliases of all anchors in a node, or with those of them that lie `within` another. */
  #release(node: YamlNode, within?: YamlNode): void {
    for (const alias of node.aliases ?? []) if (!within || liesIn(alias, within)) this.#detach(alias);
    for (const child of [node.keyNode ?? [], node.written ?? []].flat()) this.#release(child, within);
  }

  /** Shields the place of an alias from a change of these keys, or from any. A merge key stays if it can. */
  #detach(alias: YamlNode, keys?: ReadonlySet<string | undefined>): void {
    const merger = mergerOf(alias);
    if (!merger) this.#expand(alias);
    else if (!keys || keys.has(undefined) || alias.form) this.#dissolve(merger);
    else {
      const given = (merger.children ?? []).filter(({ source }) => source?.parent === alias);
      for (const member of given) if (keys.has(member.key)) this.#override(member, merger);
    }
  }

  #expand(alias: YamlNode): void {
    if (alias.member) this.plan.renamed.set(alias.member, alias.member.key);
    else this.plan.values.set(alias, copyOfEntry(alias));
  }

  #override(member: YamlNode, mapping: YamlNode): void {
    if (this.#overridden.has(member)) return;
    this.#overridden.add(member);
    this.plan.add(mapping, { newEntry: copyOfEntry(member) });
  }

  /** Writes out all that a merge key gives, in place of it. */
  #dissolve(mapping: YamlNode): void {
    const node = mapping.merge?.node;
    if (!node || this.plan.removed.has(node)) return;
    this.plan.removed.add(node);
    for (const member of mapping.children ?? []) if (member.source) this.#override(member, mapping);
    this.#release(node);
  }
}

/** The next step towards a text in which `edit` touches nothing that is shared, unless none is needed. */
export function unsharing(edit: Plan<YamlNode>, root: YamlNode): Plan<YamlNode> | undefined {
  const { plan } = new Unsharer(edit, root);
  return plan.values.size + plan.added.size + plan.removed.size + plan.renamed.size > 0 ? plan : undefined;
}
