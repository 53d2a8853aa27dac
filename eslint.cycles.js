// A rule against circles of imports. Those of the usual plugins pass over imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const sourceOf = (importer, path) => resolve(dirname(importer), path.replace(/\.js$/, '.ts'));
const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const paths = importedFiles.map(({ fileName }) => fileName).filter((path) => path.startsWith('.'));
    known.set(
      file,
      paths.map((path) => sourceOf(file, path)),
    );
  }
  return known.get(file);
}

/** The files on a way from one to another, if there is one. */
function wayBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = wayBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noCycles = {
  create: (context) => ({
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      if (!source?.value.startsWith('.')) return;
      const way = wayBetween(sourceOf(context.filename, source.value), context.filename);
      const names = way?.map((file) => relative(context.cwd, file));
      if (names) context.report({ node: source, message: `This import runs in a circle: ${names.join(' > ')}` });
    },
  }),
};
