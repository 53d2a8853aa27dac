import type { Syntax } from '../formats/format.js';
import { isList, isRecord } from '../model/data.js';
import { MAX_PROBLEMS } from '../model/limits.js';
import { ConfigError, failure, messageOf, type Problem, type ProblemCode } from '../model/problem.js';
import { entriesOf, type Entry, requireWithinLimits } from '../model/tree/tree.js';

/** What a format has made of a source. */
export interface Parsed {
  readonly entries: readonly Entry[];
  readonly problems: readonly Problem[];
}

interface ParseOptions {
  readonly hasSecrets: boolean;
  /** There is no schema, so every value becomes a variable. */
  readonly readsAll?: boolean;
  readonly previous?: readonly Entry[];
}

/** Runs a format's or a codec's code. Its own errors may quote the file, so they are held back where it has secrets. */
export function guarded<T>(code: ProblemCode, lead: string, hasSecrets: boolean, run: () => T): T {
  try {
    return run();
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
    if (hasSecrets) throw failure(code, `${lead}; the reason is not shown, as it may quote a secret`);
    throw failure(code, `${lead}: ${messageOf(thrown)}`, { cause: thrown });
  }
}

export function parse<Source>(format: Syntax<Source>, source: Source, options: ParseOptions): Parsed {
  const { hasSecrets, previous, readsAll } = options;
  const problems: Problem[] = [];
  const report = (found: Problem): void => {
    if (problems.length < MAX_PROBLEMS) problems.push(found);
  };
  return guarded('malformed-profile', 'the file cannot be parsed', hasSecrets, () => {
    const content = format.parse(source, { report, previous });
    if (!isList(content) && !isRecord(content)) throw new Error('its format gave neither an object nor entries');
    const entries = entriesOf(content);
    requireWithinLimits(entries, { readsAll });
    return { entries, problems };
  });
}
