// The compiler suggests no spelling for an argument, so these types find one. They run only for a wrong name.

/** `true` if `A` becomes `B` by so many slips as `Slips` has items: a letter added, dropped, changed or swapped. */
type IsNear<A, B, Slips> = A extends B
  ? true
  : [A, B] extends [`${infer First}${infer RestOfA}`, `${infer Other}${infer RestOfB}`]
    ? First extends Other
      ? IsNear<RestOfA, RestOfB, Slips>
      : Slips extends [unknown, ...infer Left]
        ? | IsNear<RestOfA, B, Left>
          | IsNear<A, RestOfB, Left>
          | IsNear<RestOfA, RestOfB, Left>
          | IsNear<Swapped<A>, B, Left>
        : never
    : Slips extends [unknown, ...infer Left]
      ? IsNear<Tail<A>, Tail<B>, Left>
      : never;

type Tail<Text> = Text extends `${string}${infer Rest}` ? Rest : '';
type Swapped<Text> = Text extends `${infer First}${infer Second}${infer Rest}` ? `${Second}${First}${Rest}` : Text;

type Within<Typed extends string, Names, Slips> = Names extends string
  ? true extends IsNear<Lowercase<Typed>, Lowercase<Names>, Slips>
    ? Names
    : never
  : never;

/** The nearest of the names, else those that lack only their group. */
type Nearest<Typed extends string, Names, Slips extends unknown[] = []> = Slips['length'] extends 3
  ? Extract<Names, `${string}.${Typed}`>
  : Within<Typed, Names, Slips> extends infer Match
    ? [Match] extends [never]
      ? Nearest<Typed, Names, [...Slips, unknown]>
      : Match
    : never;

/** What the compiler prints for a wrong name. It is no string, or the editor would offer it as a completion. */
export type Hint<Typed, Names> = Typed extends string
  ? string extends Typed
    ? never
    : Nearest<Typed, Names> extends infer Match
      ? [Match] extends [never]
        ? { 'No such name here': Typed }
        : { 'Did you mean': Match }
      : never
  : never;
