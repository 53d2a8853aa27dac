// The public API: what is exported, and every type that it leads to.
import { join, normalize } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { VERSION } from '../../src/model/version.js';
import { compile } from '../support/compile.js';
import { root } from '../support/processes.js';

const entries = Object.entries(manifest.exports).flatMap(([path, entry]) =>
  typeof entry === 'string' ? [] : { name: `varistore${path.slice(1)}`, file: join(root, entry.types) },
);
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const resolved = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (file: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
const within = (node: ts.Node): ts.Node[] => [
  node,
  ...node
    .getChildren()
    .filter((child) => !ts.isJSDoc(child))
    .flatMap(within),
];

const declarations = new Set<ts.Node>();
function reach(symbol: ts.Symbol | undefined) {
  for (const declaration of (symbol && resolved(symbol).declarations) ?? []) {
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isOurs = normalize(statement.getSourceFile().fileName).startsWith(join(root, 'dist'));
    if (!isOurs || ts.isSourceFile(statement) || !ts.isSourceFile(statement.parent) || declarations.has(statement))
      continue;
    declarations.add(statement);
    for (const name of within(statement).filter(ts.isIdentifier)) reach(checker.getSymbolAtLocation(name));
  }
}
const exported = entries.flatMap(({ file }) => exportsOf(file));
exported.forEach(reach);

it('is as the report says', async () => {
  const printer = ts.createPrinter({ removeComments: true });
  const lists = entries.map(
    ({ name, file }) =>
      `${name}: ${exportsOf(file)
        .map((symbol) => symbol.name)
        .sort()
        .join(', ')}`,
  );
  const types = [...declarations].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, ''),
  );
  await expect(`${[...lists, ...types.sort()].join('\n\n')}\n`).toMatchFileSnapshot('report.txt');
});

it('has no any', () => {
  expect(
    [...declarations]
      .filter((node) => within(node).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword))
      .map((node) => node.getText()),
  ).toEqual([]);
});

it('has a doc comment on every export, and on every member of a class or interface', () => {
  const isMember = (node: ts.NamedDeclaration) => node.name && !ts.isPrivateIdentifier(node.name);
  const members = [...declarations].flatMap((node) =>
    ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) ? [...node.members].filter(isMember) : [],
  );
  const bare = [...exported.flatMap((symbol) => resolved(symbol).declarations ?? []), ...members].filter(
    (node) => ts.getJSDocCommentsAndTags(node).length === 0,
  );
  expect(bare.map((node) => node.getText())).toEqual([]);
});

it("compiles with skipLibCheck off and a plain ES2022 target, without Node's types", () => {
  expect(compile(entries.map(({ file }) => file))).toEqual([]);
});

it("keys its cache by the package's version", () => expect(VERSION).toBe(manifest.version));
