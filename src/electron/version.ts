import { failure } from '../model/problem.js';

const OLDEST = 33;

/** Checked on use, since a version range in the manifest would stop the install for those who want only files. */
export function requireElectron(user: string): void {
  const { electron } = process.versions as Partial<Record<string, string>>;
  if (electron !== undefined && parseInt(electron) < OLDEST) {
    throw failure('invalid-use', `${user} needs Electron ${OLDEST} or later, and this is ${electron}`);
  }
}
