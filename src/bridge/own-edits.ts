// The edits that a mirror has made and its host has yet to answer: how they show, and how they are sent.
import type { RawLayerValue } from '../core/layers/inspection.js';
import { type LayerInfo, takes } from '../core/layers/layer-choice.js';
import { type MemberEdit, RESET } from '../core/layers/runtime-layer.js';
import type { VariableState } from '../core/variable-state.js';
import { firstGiven } from '../model/data.js';
import { identityOf, itemsWithin } from '../schema/parts/identity.js';
import { applyChanges } from '../schema/parts/members.js';
import type { Base } from './messages.js';

export interface OwnEdit {
  /** The value, or `RESET`. */
  readonly value: unknown;
  readonly persist: boolean;
  /** The profile that it named. */
  readonly profile?: string;
  /** The value that it was made from. */
  readonly from: unknown;
  readonly byField: boolean;
  readonly memberEdits: readonly MemberEdit[];
}

/** The sets and resets that the commit under way has made to a variable, in order. */
export function editsOf({ runtime }: VariableState): OwnEdit[] {
  if (!runtime) return [];
  const { base: from, byField, memberEdits } = runtime;
  const edits = [
    { value: runtime.unsaved, time: runtime.unsavedAt, persist: true, from, byField, memberEdits },
    { value: runtime.transient, time: runtime.transientAt, persist: false, from, byField, memberEdits: [] },
    ...runtime.layerEdits.map((edit) => ({ ...edit, value: edit.to, persist: true, profile: edit.layer as string })),
  ];
  return edits.filter(({ value }) => value !== undefined).sort((a, b) => a.time - b.time);
}

export function baseOf({ rules }: VariableState, { from, value, byField, memberEdits }: OwnEdit): Base {
  const places = new Map(itemsWithin(from).map((item, at) => [identityOf(item), at]));
  const origins = itemsWithin(value).map((item) => places.get(identityOf(item)) ?? -1);
  const base = { value: from === undefined ? undefined : rules.encode(from), origins };
  if (!byField) return base;
  return { ...base, byField, members: memberEdits.map(({ member, isReset }) => ({ keys: member.keys, isReset })) };
}

/** Whether the plain sets of a variable are saved to this profile. */
export function takesSets(profiles: readonly LayerInfo[], name: string, profile: string): boolean {
  return profiles.findLast((each) => takes(each, name))?.name === profile;
}

/** The values of the layers below a profile, and of those above it. */
export function valuesAround(
  layerValues: readonly RawLayerValue[],
  profiles: readonly LayerInfo[],
  profile: string,
): Record<'below' | 'above', RawLayerValue[]> {
  const at = profiles.findLastIndex(({ name }) => name === profile);
  const lower = profiles.slice(0, at).filter(({ locked }) => !locked);
  const isBelow = (source: string): boolean => source === 'default' || lower.some(({ name }) => name === source);
  const others = layerValues.filter(({ source }) => source !== profile);
  return {
    below: others.filter(({ source }) => isBelow(source)),
    above: others.filter(({ source }) => !isBelow(source)),
  };
}

/** What the layers will say of a variable once the host has taken an edit. */
export function withEdit(
  { name, rules }: VariableState,
  layerValues: readonly RawLayerValue[],
  { value, profile }: OwnEdit,
  profiles: readonly LayerInfo[] = [],
): readonly RawLayerValue[] {
  const withoutSets = layerValues.filter(({ source }) => source !== 'runtime');
  if (profile === undefined) {
    if (value === RESET) return layerValues.filter(({ resettable }) => !resettable);
    return [...withoutSets, { source: 'runtime', value, resettable: true }];
  }
  // An edit of the profile that sets are saved to replaces them.
  const isTarget = takesSets(profiles, name, profile);
  const { below, above } = valuesAround(isTarget ? withoutSets : layerValues, profiles, profile);
  const lower = [...below, ...(value === RESET ? [] : [{ source: profile, value, resettable: isTarget }])];
  if (!rules.merge) return [...lower, ...above];
  // Each layer comes with what shows through it, so what a higher one adds is put onto the edited value.
  const from = (layerValues.find(({ source }) => source === profile) ?? below.at(-1))?.value;
  const onto = (to: unknown): unknown => firstGiven(applyChanges(rules, { from, to }, lower.at(-1)?.value), to);
  return [...lower, ...above.map((higher) => ({ ...higher, value: onto(higher.value) }))];
}
