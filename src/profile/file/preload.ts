// The build loads the code that saves at its first use. A program that runs on loads it a little after its start, so
// that an update which replaces the package meanwhile cannot stop a save.
import { attempt } from '../../disk/system-errors.js';
import type { Format } from '../../formats/format.js';
import { json } from '../../formats/json/index.js';
import { DocumentEditor } from './document.js';
import { FileWriter } from './file-writer.js';

const DELAY_MS = 1000;

const planned = new WeakSet<Format>();

function load(format: Format): unknown {
  const editor = new DocumentEditor('', { format }, { hasSecrets: false });
  // An edit of a blank text, which is thrown away, reaches the format's own part too.
  return [FileWriter, editor.edit(editor.blank(), [{ name: 'group.key', value: '' }])];
}

export function preloadSaving(given: Format): void {
  // A format that writes whole values is the user's own, and has nothing of ours to load.
  const format = given.keepsUndeclared ? given : json();
  if (planned.has(format)) return;
  planned.add(format);
  setTimeout(() => attempt(() => load(format)), DELAY_MS).unref();
}
