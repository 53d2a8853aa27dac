export interface Destination {
  /** A real path. */
  readonly target: string;
  /** Whether a new file, and every copy, is for its owner alone. */
  readonly isSecret: boolean;
}
