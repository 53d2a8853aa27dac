import { ConfigError, type Problem } from '../../index.js';
import { lastFile, type Request } from '../request.js';
import { profilesOf, Settings } from '../settings.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Prints changes and problems until the process is ended. */
export async function watch(request: Request): Promise<never> {
  const { output, files } = request;
  lastFile(request);
  const early: Problem[] = [];
  let onProblem = (found: Problem): unknown => early.push(found);
  const settings = new Settings(request, profilesOf(request, 'read'), (found) => onProblem(found));
  // A file that is broken now may be mended while we watch. One that is not there is more likely a slip.
  if (early.some(({ code }) => code === 'missing-profile')) throw new ConfigError(early);
  onProblem = (found) => output.problems([found]);
  output.problems(early);

  settings.config.on('change', (changes) => {
    for (const change of changes) {
      const variable = settings.config.inspect(change.name);
      const [value, previous] = [change.value, change.previous].map((each) => settings.shown(variable, each));
      const source = value === undefined ? undefined : variable.source;
      if (output.isJson) output.json({ name: change.name, value, previous, source }, 0);
      else output.lines([output.assignment(change.name, value)]);
    }
  });
  output.note(`Watching ${files.map(({ path }) => path).join(', ')}`);
  // A manager's watcher does not keep the process alive.
  return new Promise(() => setInterval(() => undefined, LONGEST_TIMER_MS));
}
