import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { fileProfile, v } from 'varistore';
import { expect, it } from 'vitest';
import { compile, project } from './support/compile.js';
import { file, open, read, valuesOf } from './support/files.js';
import { root } from './support/processes.js';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string) => read(join(root, page));
const examplesIn = (page: string) =>
  [...textOf(page).matchAll(/^```(tsx?|jsx?|typescript|javascript)\n(.*?)^```/gms)].map(([, language, code]) => ({
    language,
    code: code ?? '',
  }));

it('compiles every example', () => {
  const folder = project('zod', 'redis', 'electron', 'react', 'svelte', '@types');
  const files = pages.flatMap((page) =>
    examplesIn(page).map(({ language, code }, at) =>
      file(`${page.replace(/\W/g, '-')}-${at}.${language?.endsWith('x') ? 'tsx' : 'ts'}`, code, folder),
    ),
  );
  expect(files.length).toBeGreaterThan(15);
  expect(compile(files, { lib: ['ES2022', 'DOM'], types: ['node'], jsx: 'react-jsx', skipLibCheck: true })).toEqual([]);
});

it("has a format of the user's own that works, in under 30 lines", async () => {
  const code = examplesIn('docs/extending.md')[0]?.code ?? '';
  expect(code.split('\n').length).toBeLessThan(30);
  const module = join(project(), 'format.mjs');
  writeFileSync(module, ts.transpile(code, { target: ts.ScriptTarget.ES2022 }));
  const { colons: format } = await import(module);
  const path = file('a.txt', '# kept\nport: 1\nold: "x"\n');
  const load = () =>
    open({
      schema: { port: v.integer(), old: v.string(), tags: v.list(v.string()) },
      profiles: [fileProfile(path, { format })],
    });
  const { manager, config } = load();
  config.update({ port: 2, tags: ['a'] });
  config.reset('old');
  await manager.save();
  expect([read(path), valuesOf(load().config)]).toEqual(['# kept\nport: 2\ntags: ["a"]\n', { port: 2, tags: ['a'] }]);
});

it('lists every problem code, and no other', () => {
  const codes = /type ProblemCode =(.*?);/s.exec(read(join(root, 'src/model/problem.ts')))?.[1]?.match(/[a-z-]+/g);
  expect([...textOf('docs/problems.md').matchAll(/^\| `([a-z-]+)`/gm)].map(([, code]) => code)).toEqual(codes);
});

it('links only to what exists, and from the README to every page', () => {
  const linksIn = (page: string) =>
    [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      posix.join(dirname(page), target ?? ''),
    );
  expect(pages.flatMap(linksIn).filter((target) => !existsSync(join(root, target)))).toEqual([]);
  expect(pages.slice(1).filter((page) => !linksIn('README.md').includes(page))).toEqual([]);
});
