import path from 'node:path';
import { decode } from '../../disk/encoding.js';
import { readWhole } from '../../disk/read-whole.js';
import { ConfigError, inProfile, type Position, problem, type Problem } from '../../model/problem.js';

/** The system's own message would show the path. */
function reasonOf({ message, cause }: ConfigError): string {
  const { code } = (cause ?? {}) as { code?: string };
  return code === undefined ? message : `the system says ${code}`;
}

/** One reading of an environment: the files that it rests on, and the trouble that it met. */
export class Look {
  readonly paths = new Set<string>();
  readonly problems: Problem[] = [];
  /** The values that files gave, by the name that led to each. */
  readonly values = new Map<string, string>();
  /** Whether a file ends as one does that is still being written. */
  isCutOff = false;

  /** A file that cannot be read keeps its value in `lastGood`. */
  constructor(private readonly lastGood: ReadonlyMap<string, string> | undefined) {}

  readonly report = (found: Problem): void => {
    this.problems.push(found);
  };

  /** A file's text, or `undefined` if there is no such file. Throws if it cannot be read. */
  textOf(file: string, report = this.report): string | undefined {
    this.paths.add(file);
    const bytes = readWhole(file);
    if (!bytes) return undefined;
    const { text, doubt } = decode(bytes, { encoding: undefined, declared: () => undefined });
    if (doubt) report(doubt);
    return text;
  }

  /** The value in a file of a folder. `shownAs` is its path for people. */
  ownFile(file: string, shownAs: string): string | undefined {
    const report = (found: Problem): void => this.report(inProfile(found, shownAs));
    try {
      return this.#keep(shownAs, this.#valueIn(file, report));
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      thrown.problems.forEach(report);
      return this.#keep(shownAs, this.lastGood?.get(shownAs));
    }
  }

  /** The value in the file that a variable names. The path is never shown, as it may be the secret itself by mistake. */
  namedFile(file: string, { name, line, column }: Position & { readonly name: string }): string | undefined {
    const at = { line, column };
    const lead = `${name} names a file that`;
    const warn = ({ code }: Problem): void =>
      this.report(problem(code, `${lead} is not UTF-8, and is read as windows-1252`, { ...at, severity: 'warning' }));
    try {
      const value = this.#valueIn(path.resolve(file), warn);
      if (value !== undefined) return this.#keep(name, value);
      this.report(problem('missing-profile', `${lead} does not exist`, at));
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      this.report(problem(thrown.code, `${lead} cannot be read: ${reasonOf(thrown)}`, at));
    }
    return this.#keep(name, this.lastGood?.get(name));
  }

  #valueIn(file: string, report: (found: Problem) => void): string | undefined {
    return this.textOf(file, report)?.replace(/\r?\n$/, '');
  }

  #keep(name: string, value: string | undefined): string | undefined {
    if (value !== undefined) this.values.set(name, value);
    return value;
  }
}
