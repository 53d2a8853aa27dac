import { type FileOptions, fileProfile, type Schema } from 'varistore';
import { file, open, read, valuesOf } from '../files.js';

/** Tools for one kind of file: what a text reads as, and what it is after a save. `undefined` resets. */
export function editing(name: string, options: FileOptions = {}) {
  const load = (text: string, schema?: Schema) => {
    const path = file(name, text);
    return { path, ...open({ schema, profiles: [fileProfile(path, options)] }) };
  };
  return {
    values: (text: string, schema?: Schema) => valuesOf(load(text, schema).config),
    problems: (text: string, schema?: Schema) => load(text, schema).manager.problems,
    saved(text: string, changes: Record<string, unknown>, schema?: Schema) {
      const { path, manager, config } = load(text, schema);
      for (const [variable, value] of Object.entries(changes)) {
        if (value === undefined) config.reset(variable);
        else config.set(variable, value);
      }
      manager.saveSync();
      return read(path);
    },
  };
}
