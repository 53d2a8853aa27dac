// What a settings screen needs beyond the public API. The screen may be of another release, so only add to this.
import { failure, type ProblemHandler } from '../../model/problem.js';
import { inheritIdentity } from '../../schema/parts/identity.js';
import { memberRules } from '../../schema/parts/members.js';
import { explain } from '../../schema/refusal.js';
import type { Rules } from '../../schema/type.js';
import type { ConfigurationState } from '../configuration-state.js';
import type { VariableState } from '../variable-state.js';
import { takes } from './layer-choice.js';

/** Turns a variable's value, or a part of it, into data and back. */
export interface Codec {
  encode(value: unknown): unknown;
  decode(data: unknown): unknown;
  /** That of a field or, with no name, of the items. */
  part(field?: string): Codec;
}

/** A variable as one who edits it sees it. */
export interface Standing {
  /** Its value as far as the layer that is edited. A secret is not masked. */
  readonly value: unknown;
  /** The layer that gives this value. */
  readonly source: string;
  /** The layer that wins, if that is a higher one. */
  readonly winner?: string;
  /** Whether a reset would take something away. */
  readonly isSet: boolean;
  readonly isWritable: boolean;
}

export interface Screen {
  /** Tells of the variables that came, went or may stand otherwise, and of problems. Returns the function that stops it. */
  follow(onChange: (names: readonly string[]) => void, onProblem: ProblemHandler): () => void;
  /** `profile` is the name of the profile that is edited, if it is not the usual one. */
  standing(name: string, profile?: string): Standing;
  codec(name: string): Codec;
  /** Says that an edited copy is still the same item of its list. */
  succeed(copy: unknown, original: unknown): void;
}

function codecOf(variable: VariableState, rules: Rules): Codec {
  const { name } = variable;
  return {
    encode: rules.encode,
    decode(data) {
      try {
        return rules.decode(data);
      } catch (thrown) {
        throw failure('invalid-value', explain(thrown, name, data, variable.rules.secret), { name });
      }
    },
    part: (field) => codecOf(variable, memberRules(rules, field)),
  };
}

function standingOf(state: ConfigurationState, variable: VariableState, profile?: string): Standing {
  const given = state.layerValuesOf(variable);
  const top = given.at(-1)?.source ?? 'default';
  const isWritable = !variable.lockedBy && state.mayEdit(variable);
  const whole = { value: variable.value, source: top, isSet: given.some(({ resettable }) => resettable), isWritable };
  if (profile === undefined) return whole;

  const open = state.profiles?.filter(({ locked }) => !locked) ?? [];
  const at = open.findLastIndex((layer) => layer.name === profile && takes(layer, variable.name));
  if (at < 0) return { ...whole, isSet: false, isWritable: false };
  const takesSets = at === open.findLastIndex((layer) => takes(layer, variable.name));
  const own = takesSets ? [profile, 'runtime'] : [profile];
  const isSet = given.some(({ source }) => own.includes(source));
  if (!isWritable) return { ...whole, isSet };
  const seen = [...open.slice(0, at).map(({ name }) => name), ...own];
  const source = given.findLast((each) => seen.includes(each.source))?.source ?? 'default';
  const winner = source === top ? undefined : top;
  return { value: winner ? state.choose(variable, profile).value : variable.value, source, winner, isSet, isWritable };
}

export function screenOf(state: ConfigurationState): Screen {
  return {
    follow(onChange, onProblem) {
      const unfollow = state.follow((variables) => onChange(variables.map(({ name }) => name)));
      state.problemListeners.add(onProblem);
      return () => {
        unfollow();
        state.problemListeners.delete(onProblem);
      };
    },
    standing: (name, profile) => standingOf(state, state.catalog.require(name), profile),
    codec(name) {
      const variable = state.catalog.require(name);
      return codecOf(variable, variable.rules);
    },
    succeed: inheritIdentity,
  };
}
