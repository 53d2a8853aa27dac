import { readJson } from '../json/read.js';
import { readYaml } from './read.js';

function reads(read: (text: string) => unknown, text: string): boolean {
  try {
    read(text);
    return true;
  } catch {
    return false;
  }
}

/** Whether a text that starts like JSON is YAML and no JSON. */
export function isOnlyYaml(text: string): boolean {
  // YAML would take the comments of a broken JSON text for parts of its keys.
  return !/(?:^|\s)\/[/*]/.test(text) && !reads(readJson, text) && reads(readYaml, text);
}
