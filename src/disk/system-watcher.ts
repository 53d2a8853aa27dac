// The system's own watcher of a file, started so that it never keeps the process alive.
import fs from 'node:fs';
import path from 'node:path';
import { realPathOf } from './read.js';
import { hasCode } from './system-errors.js';

export interface SystemWatcher {
  close(): Promise<void> | void;
}

export interface Listener {
  /** Something has happened near the file. `isNamed`: the system says that it was to the file itself. */
  readonly stirred: (event: { readonly isNamed: boolean }) => void;
  readonly failed: (error: unknown) => void;
}

function names(changed: unknown, file: string): boolean {
  return typeof changed === 'string' && path.basename(changed) === path.basename(file);
}

/** Deno ignores `persistent: false`, and chokidar does not hand out its watchers for `unref`. */
function watchOnDeno(file: string, { stirred, failed }: Listener): SystemWatcher | undefined {
  const folder = path.dirname(realPathOf(file));
  if (!fs.existsSync(folder)) return undefined;
  const watcher = fs.watch(folder, () => {
    // There `unref` lasts only until the next event.
    setImmediate(() => watcher.unref());
    // Reads are events too, so one that names the file proves nothing.
    stirred({ isNamed: false });
  });
  watcher.on('error', (error) => {
    if (!hasCode(error, 'ENOENT')) failed(error);
  });
  watcher.unref();
  return watcher;
}

/** Gives nothing if there is no folder to watch yet. */
export async function startSystemWatcher(file: string, listener: Listener): Promise<SystemWatcher | undefined> {
  if ('Deno' in globalThis) return watchOnDeno(file, listener);
  const { watch } = await import('chokidar');
  const { stirred, failed } = listener;
  return watch(file, { atomic: false, persistent: false, ignoreInitial: true, depth: 0 })
    .on('raw', (_event, changed) => stirred({ isNamed: names(changed, file) }))
    .on('all', () => stirred({ isNamed: false }))
    .on('ready', () => stirred({ isNamed: false }))
    .on('error', failed);
}
