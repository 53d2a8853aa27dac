// Runs a store's migrations. The steps edit a draft, and all their edits reach the file in one write, with the record
// of them. So neither a step that throws nor a crash leaves one half done, and of two processes only one applies each.
import { type ConfState, type Edit, withoutRecord, withRecord } from './conf-state.js';
import { type Migrations, type Step, versionOf } from './migrations.js';
import type { MigrationContext } from './options.js';
import { asItems, type Items } from './values.js';

interface Done {
  readonly key: string;
  readonly edits: readonly Edit[];
}

type RunStep = (key: string, context: MigrationContext) => void;

function failed({ key }: Step, cause: unknown): Error {
  const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause);
  return new Error(`the migration for ${key} failed, and its changes were not saved: ${reason}`, { cause });
}

/** Runs the steps up to the first that throws. */
function runSteps(
  state: ConfState,
  migrations: Migrations,
  file: Items,
  run: RunStep,
): { done: Done[]; error?: Error } {
  const steps = migrations.due(file);
  const done: Done[] = [];
  let items = state.drafted(withoutRecord(file), () => undefined);
  let fromVersion = versionOf(file) ?? '0.0.0';
  for (const step of steps) {
    const draft = (state.draft = { items, edits: [] });
    const versions = steps.map(({ version }) => version);
    try {
      run(step.key, { fromVersion, toVersion: step.version, finalVersion: migrations.target, versions });
    } catch (thrown) {
      return { done, error: failed(step, thrown) };
    } finally {
      state.draft = undefined;
    }
    done.push({ key: step.key, edits: draft.edits });
    items = draft.items;
    fromVersion = step.version;
  }
  return { done };
}

function save(state: ConfState, migrations: Migrations, done: readonly Done[], { isLast }: { isLast: boolean }): void {
  state.file.applyMode();
  state.file.write((read) => {
    let before = state.tolerant(read);
    const file = before?.items() ?? asItems();
    let items = state.drafted(withoutRecord(file), () => undefined);
    const due = done.filter(({ key }) => migrations.isDue(key, file));
    for (const { key, edits } of due) {
      for (const edit of edits) items = state.drafted(items, edit);
      migrations.record(key, file);
    }
    // Only the last step need meet the schema.
    if (!isLast) return { items: withRecord(items, file), before };

    migrations.record(migrations.target, file);
    const isValid = state.tolerant(() => {
      state.rules.check(items);
      return true;
    });
    if (!isValid) {
      before = undefined;
      state.rules.isMigrating = false;
      items = state.edited({}, () => undefined);
      state.rules.check(items);
    }
    return { items: withRecord(items, file), before };
  });
  state.announce();
}

function bringUpToDate(state: ConfState, migrations: Migrations, run: RunStep): void {
  // A missing file has nothing to migrate. One that is to be cleared counts as empty.
  const found = state.tolerant(() => ({ file: state.file.read()?.items() })) ?? { file: asItems() };
  if (found.file && !migrations.isBehind(found.file)) {
    state.complete();
    return;
  }
  const { done, error } = found.file ? runSteps(state, migrations, found.file, run) : { done: [] };
  save(state, migrations, done, { isLast: !error });
  if (error) throw error;
}

export function migrate(state: ConfState, migrations: Migrations, run: RunStep): void {
  state.rules.isMigrating = true;
  try {
    bringUpToDate(state, migrations, run);
  } finally {
    state.rules.isMigrating = false;
  }
}
