import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { type ManagerOptions, type Problem, ProfileManager, type Schema } from 'varistore';
import { onTestFinished } from 'vitest';

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'varistore-')));
  // On Windows, a process that was just killed holds its files for a moment more.
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** The path of a file in a new scratch folder. With no content, the file does not exist. */
export function file(name: string, content?: string | Uint8Array, folder = scratch()) {
  const path = join(folder, name);
  if (content === undefined) return path;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const read = (path: string) => readFileSync(path, 'utf8');
export const readJson = (path: string) => JSON.parse(read(path));

/** A manager that is closed when the test ends, with the problems that it reports. */
export function open<S extends Schema | undefined = undefined>(options: ManagerOptions<S>) {
  const reported: Problem[] = [];
  const manager = new ProfileManager({ onProblem: (problem) => reported.push(problem), ...options });
  onTestFinished(() => manager.close());
  return { manager, config: manager.configuration, reported };
}

/** Every value by name. */
export function valuesOf(config: { names(): string[]; get(name: never): unknown }) {
  return Object.fromEntries(config.names().map((name) => [name, config.get(name as never)]));
}

/** What a function throws. */
export function thrownBy(run: () => unknown) {
  try {
    run();
  } catch (error) {
    return error as Error & { code: string; problems: Problem[] };
  }
  throw new Error('nothing was thrown');
}
