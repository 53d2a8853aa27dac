import { writeFileSync } from 'node:fs';
import { file, open, read } from '../files.js';

/** A file of this format with these entries under `App`, and the means to open, edit and judge it. */
export function stored(format, App, name = 'user') {
  const path = file(`${name}.${format.extension}`, format.write({ App }));
  return {
    path,
    open: (options) => open({ profiles: [path], ...options }),
    held: () => format.read(read(path)).App,
    edit(entries) {
      const tree = format.read(read(path));
      writeFileSync(path, format.write({ ...tree, App: { ...tree.App, ...entries } }));
    },
  };
}
