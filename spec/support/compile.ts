import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { file, scratch } from './files.js';
import { root } from './processes.js';

/** A user's project, with the built package and these others installed. */
export function project(...packages: string[]) {
  const folder = scratch();
  file('package.json', '{ "type": "module" }', folder);
  mkdirSync(join(folder, 'node_modules'));
  // On Windows, only a junction can be made without special rights.
  symlinkSync(root, join(folder, 'node_modules/varistore'), 'junction');
  for (const name of packages)
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  return folder;
}

/** The errors that a user's strict project would get for these files, with the package's declarations checked too. */
export function compile(files: string[], options: object = {}) {
  const json = {
    strict: true,
    noEmit: true,
    target: 'ES2022',
    module: 'NodeNext',
    lib: ['ES2022'],
    types: [],
    skipLibCheck: false,
    ...options,
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(json, '.').options);
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => process.cwd(), getNewLine: () => '\n' };
  return ts.getPreEmitDiagnostics(program).map((error) => ts.formatDiagnostic(error, host));
}
