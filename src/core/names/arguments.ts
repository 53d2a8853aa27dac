// The types of the arguments that name a variable or a group.
//
// A method has two type parameters. `N` is the variable's name, and the compiler replaces a wrong one by all names.
// `Typed` keeps the text as it was written, and is `never` where the caller's name is itself a type parameter.
// Each choice is a lookup in an object type: unlike a conditional type, that also takes a name such as `App.${K}`.
// Where the schema is a type parameter, an argument must fit both choices, so `no` takes a variable's name and value too.
import type { Group } from '../../schema/group.js';
import type { Given, Name, SectionName, Sections, TextSnapshot, Values } from '../../schema/infer.js';
import type { Type } from '../../schema/type.js';
import type { GroupInspection, Inspection } from '../layers/inspection.js';
import type { Hint } from './nearest.js';

/** Always `never`. It only gives the compiler a place to infer both parameters from. */
type Infer<N, Typed extends string> = [Typed] extends [unknown] ? never : Typed extends never ? N : `${Typed}`;

type IsAmong<Typed, Names> = [Typed] extends [never]
  ? 'yes'
  : Typed extends Names
    ? 'yes'
    : string extends Typed
      ? 'yes'
      : 'no';

/** One of `Names`. */
export type Spelled<N, Typed extends string, Names> =
  { yes: N; no: Hint<Typed, Names> | (Typed & Names) }[IsAmong<Typed, Names>] | Infer<N, Typed>;

type GroupOrHint<S, Typed> = Typed extends SectionName<S> ? Typed : Hint<Typed, Name<S> | Exclude<SectionName<S>, ''>>;

/** The name of a variable or a group. */
export type AnyName<S, N, Typed extends string> =
  { yes: N; no: GroupOrHint<S, Typed> | (Typed & Name<S>) }[IsAmong<Typed, Name<S>>] | Infer<N, Typed>;

/** What `get` gives: a variable's value, or a group's snapshot. */
export type Read<S, N extends Name<S>, Typed> = {
  yes: Values<S>[N];
  no: Typed extends SectionName<S> ? Sections<S>[Typed] : Values<S>[N];
}[IsAmong<Typed, Name<S>>];

/** What `inspect` gives. */
export type Inspected<S, N extends Name<S>, Typed> = {
  yes: Inspection<Values<S>[N]>;
  no: Typed extends SectionName<S> ? GroupInspection : Inspection<Values<S>[N]>;
}[IsAmong<Typed, Name<S>>];

/** Some of a group's variables. Each is given whole. */
type Part<G> =
  G extends Type<infer T>
    ? T
    : G extends Group<infer Children>
      ? Part<Children>
      : { readonly [K in keyof G]?: Part<G[K]> | undefined };

/** The group of this dotted name, whose keys may hold dots themselves. */
type GroupAt<G, Path> = G extends Type
  ? never
  : G extends Group<infer Children>
    ? GroupAt<Children, Path>
    : Path extends ''
      ? G
      : {
          [K in keyof G & (string | number)]: Path extends `${K}`
            ? GroupAt<G[K], ''>
            : Path extends `${K}.${infer Rest}`
              ? GroupAt<G[K], Rest>
              : never;
        }[keyof G & (string | number)];

/** What `set` takes: a variable's value, or some of a group's. With no schema, any name may be a group's. */
export type Written<S, N extends Name<S>, Typed> =
  | { yes: Given<Values<S>[N]>; no: Part<GroupAt<S, Typed>> | Given<Values<S>[Typed & N]> }[IsAmong<Typed, Name<S>>]
  | (S extends undefined ? TextSnapshot : never);

type Changes<S> = { readonly [N in keyof Values<S>]?: Given<Values<S>[N]> };

/** Takes nothing that `Changes` does not, and gives each wrong key its hint. */
type Hinted<S, Typed extends string> = {
  readonly [K in Typed]: K extends Name<S> ? Given<Values<S>[K]> : Hint<K, Name<S>>;
};

/** What `update` takes. The union is kept for wrong keys, as it makes the compiler work out every variable's type. */
export type Updates<S, Typed extends string> =
  | { yes: Changes<S>; no: Changes<S> | Hinted<S, Typed> }[IsAmong<Typed, Name<S>>]
  | ([Typed] extends [unknown] ? never : Record<Typed, unknown>);
