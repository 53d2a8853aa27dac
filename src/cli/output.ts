// All that the command prints.
import { type Data, partsOfProblem, type Problem } from '../index.js';

/** Control characters, and those that break a line or reorder it. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const COLOURS = { name: 36, winner: 32, error: 31, warning: 33 };

/** A text that cannot steer the terminal. The escapes are JSON's, so JSON stays valid. */
export function harmless(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A value on one line: a plain string as it is, and all else as JSON. */
export function oneLine(value: Data): string {
  const isPlain = typeof value === 'string' && value === harmless(value).trim() && !value.startsWith('"');
  return isPlain ? value : harmless(JSON.stringify(value));
}

function paint(stream: NodeJS.WriteStream, colour: keyof typeof COLOURS, text: string): string {
  const { NO_COLOR, TERM } = process.env;
  return stream.isTTY && !NO_COLOR && TERM !== 'dumb' ? `\x1b[${COLOURS[colour]}m${text}\x1b[39m` : text;
}

/** The library's advice is for code. This takes its place, by the option that it is about. */
const ADVICE: Partial<Record<string, string>> = {
  root: ', or give a root, such as --root settings',
  replaceBroken: ' first',
};

/** A problem as it is printed: with the command's advice, and without its cause, which JSON cannot hold. */
export function plainProblem(found: Problem): Problem {
  const { code, severity, advice, name, profile, line, column, details } = found;
  const { place, reason } = partsOfProblem(found);
  return {
    code,
    severity,
    message: place + reason + (ADVICE[advice?.option ?? ''] ?? ''),
    name,
    profile,
    line,
    column,
    details,
  };
}

/** The same problem, for a place that means nothing to the user: a scratch file, or the command line itself. */
export function withoutPlace(found: Problem): Problem {
  const message = found.message.slice(partsOfProblem(found).place.length);
  return { ...found, message, profile: undefined, details: found.details };
}

function sentenceOf(found: Problem): string {
  const { place, reason } = partsOfProblem(found);
  return `${place || 'varistore: '}${found.severity === 'warning' ? 'warning: ' : ''}${reason}`;
}

/** Results go to standard output, and problems to standard error. */
export class Output {
  constructor(readonly isJson: boolean) {}

  /** Prints the text as it is. */
  raw(text: string): void {
    process.stdout.write(text);
  }

  lines(lines: readonly string[]): void {
    this.raw(lines.map((line) => `${line}\n`).join(''));
  }

  json(value: unknown, indent = 2): void {
    this.lines(JSON.stringify(value, undefined, indent).split('\n').map(harmless));
  }

  coloured(colour: keyof typeof COLOURS, text: string): string {
    return paint(process.stdout, colour, harmless(text));
  }

  assignment(name: string, value: Data | undefined): string {
    return `${this.coloured('name', name)}${value === undefined ? ' has no value' : `=${oneLine(value)}`}`;
  }

  /** For people only. */
  note(text: string): void {
    if (!this.isJson) process.stderr.write(`${harmless(text)}\n`);
  }

  problems(problems: readonly Problem[]): void {
    for (const found of problems.map(plainProblem)) {
      const line = this.isJson
        ? harmless(JSON.stringify(found))
        : paint(process.stderr, found.severity, harmless(sentenceOf(found)));
      process.stderr.write(`${line}\n`);
    }
  }
}
