// What a host and its mirrors say to each other. docs/bridge.md describes it; a change of meaning needs a new version.
import type { RawLayerValue } from '../core/layers/inspection.js';
import type { LayerInfo } from '../core/layers/layer-choice.js';
import type { Data } from '../model/data.js';
import { problem, type Problem } from '../model/problem.js';

export const VERSION = 1;

/** A message as it arrives, when nothing more is known than that it is meant for varistore. */
export interface Message {
  /** The version. */
  readonly varistore: unknown;
  readonly type?: unknown;
  /** The mirror that it is from or for, since one port can carry several. */
  readonly mirror?: unknown;
  /** The number of an edit, counted from 1. From the host: that of the last edit that it has dealt with. */
  readonly edit?: unknown;
  /** JSON text, so that its size is known before it is read, and every transport copies it alike. */
  readonly body?: unknown;
}

/** What a mirror made a list, record or object from. A host that does not know this takes the value whole. */
export interface Base {
  /** Absent if the variable had none. */
  readonly value?: Data;
  /** For each item of the lists in the new value, in order: which of those in this one is the very same, or -1. */
  readonly origins: readonly number[];
  /** Whether it was changed through `member`, so that an object's other fields are to stay as the host has them. */
  readonly byField?: boolean;
  /** If so, the members that were set or reset, in order. A host that knows this makes just those edits. */
  readonly members?: readonly { readonly keys: readonly unknown[]; readonly isReset: boolean }[];
}

/** The most characters in the body of an `edit`. */
export const MAX_BODY = 1024 * 1024;

/** One set or, with `reset`, one reset. The body of `edit` is a list of these, which is one commit. */
export type Edit =
  | {
      readonly name: string;
      readonly reset?: undefined;
      readonly value: Data;
      readonly persist: boolean;
      readonly base?: Base;
      /** The name of the profile to change. It is sent only to a host that has told its `profiles`. */
      readonly profile?: string;
    }
  | { readonly name: string; readonly reset: true; readonly profile?: string };

/** All about one variable. Its value is that of the last layer. */
export interface SharedVariable {
  readonly name: string;
  readonly locked: boolean;
  readonly layers: readonly RawLayerValue[];
  /** The extension that declared it in the host has ended. */
  readonly removed?: true;
}

/** The body of `update` and of `close`. */
export interface Update {
  readonly variables?: readonly SharedVariable[];
  readonly problems?: readonly Problem[];
  /** Where they have changed. */
  readonly profiles?: readonly LayerInfo[];
}

/** The body of `snapshot`. */
export interface Snapshot {
  readonly variables: readonly SharedVariable[];
  /** Whether the host has a schema. */
  readonly typed: boolean;
  readonly read: readonly string[];
  readonly write: readonly string[];
  /** From low to high. Absent if the mirror may write nothing, or the host cannot change one profile for it. */
  readonly profiles?: readonly LayerInfo[];
}

export function message(
  type: 'ready' | 'hello' | 'snapshot' | 'edit' | 'update' | 'close',
  mirror?: unknown,
  body?: Snapshot | Update | readonly Edit[],
  edit?: number,
): Message {
  return { varistore: VERSION, type, mirror, edit, body: JSON.stringify(body) };
}

export function isMessage(value: unknown): value is Message {
  return typeof value === 'object' && value !== null && 'varistore' in value;
}

export function disconnected(reason: string): Problem {
  return problem('disconnected', `the mirror has no host: ${reason}`);
}
