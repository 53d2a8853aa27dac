// The build loads the code that saves at its first use. A program that runs on loads it a little after its start, so
// that an update which replaces the package meanwhile cannot stop a save.
import libraries from '../../disk/libraries.cjs';
import { attempt } from '../../disk/system-errors.js';
import type { Format } from '../../formats/format.js';
import { ini } from '../../formats/ini/index.js';
import { json } from '../../formats/json/index.js';
import { toml } from '../../formats/toml/index.js';
import { xml } from '../../formats/xml/index.js';
import { yaml } from '../../formats/yaml/index.js';
import { DocumentEditor } from './document.js';
import { FileWriter } from './file-writer.js';

const DELAY_MS = 1000;

const planned = new WeakSet<Format>();

function load(format: Format): unknown {
  const editor = new DocumentEditor('', { format }, { hasSecrets: false });
  // An edit of a blank text, which is thrown away, reaches the format's own part too.
  return [FileWriter, editor.edit(editor.blank(), [{ name: 'group.key', value: '' }])];
}

/** Our own format that loads the same code. The given one may be the user's, and must not see a made-up edit. */
function standIn({ id = '', hasRoot }: Format): Format {
  if (hasRoot) return xml();
  if (/^(?:ini|dotenv)\b/.test(id)) return ini();
  if (id === 'yaml') return yaml();
  return id === 'toml' ? toml() : json();
}

export function preloadSaving(given: Format): void {
  const format = standIn(given);
  if (planned.has(format)) return;
  planned.add(format);
  if (libraries.mayLoseItsCode()) attempt(() => load(format));
  else setTimeout(() => attempt(() => load(format)), DELAY_MS).unref();
}
