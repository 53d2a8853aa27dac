import ts from 'typescript';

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
