// A manager with migrations rewrites its file as it reads it. The command may do so only with an edit that succeeds.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { type Entry, fileProfile, type Migration, type Profile, type ProfileContext } from '../index.js';
import { asEntries, named } from './entries.js';
import type { File } from './request.js';
import { withScratchFile } from './scratch.js';

/** Gives migrated entries the places that they have in the real file: by name or, if renamed, by their text. */
function placed(migrated: readonly Entry[], original: readonly Entry[]): readonly Entry[] {
  const olds = named(original);
  const byName = new Map<string, Entry[]>();
  for (const [name, entry] of olds) byName.set(name, [...(byName.get(name) ?? []), entry]);
  const kept = new Set(named(migrated).map(([name]) => name));
  const gone = olds.filter(([name, { text }]) => !kept.has(name) && text !== undefined).map(([, entry]) => entry);
  const place = (entries: readonly Entry[], prefix: string): Entry[] =>
    entries.map((entry) => {
      const name = prefix + entry.key;
      const moved = (): Entry[] => gone.filter(({ text }) => text === entry.text);
      const [old, rival] = byName.has(name) ? [byName.get(name)?.shift()] : moved();
      const { line, column } = rival ? {} : (old ?? {});
      return { ...entry, line, column, children: entry.children && place(entry.children, `${name}.`) };
    });
  return place(migrated, '');
}

/** A file as the program will see it once migrated. The steps run on a copy, until there is a change to store. */
export function migratingProfile({ path: file, options }: File, migrations: readonly Migration[]): Profile {
  const real = fileProfile(file, options);
  const withSteps = (context: ProfileContext): ProfileContext => ({
    ...context,
    migrations,
    allMigrations: migrations,
  });
  const onCopy = <T>(context: ProfileContext, work: (copy: Profile, migrating: ProfileContext) => T): T =>
    withScratchFile(path.basename(file), (copy) => {
      if (existsSync(file)) writeFileSync(copy, readFileSync(file));
      return work(fileProfile(copy, options), withSteps(context));
    });
  return {
    ...real,
    read(context) {
      const original = asEntries(real.read(context));
      // All else that the copy reports, the real file has reported too.
      const report: ProfileContext['report'] = (found) => {
        if (found.code === 'migration-failed') context.report(found);
      };
      const migrated = onCopy({ ...context, report }, (copy, migrating) => copy.read(migrating));
      return placed(asEntries(migrated), original);
    },
    async write(changes, context, how) {
      const { refused = [] } = onCopy(context, (copy, migrating) => copy.writeSync?.(changes, migrating, how)) ?? {};
      return refused.length > 0 ? { refused } : real.write?.(changes, withSteps(context), how);
    },
  };
}
