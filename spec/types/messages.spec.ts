import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { compile, project } from '../support/compile.js';
import { file } from '../support/files.js';
import { root } from '../support/processes.js';

const many = (count: number, member: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => member(at)).join();
const groups = many(20, (a) => `Group${a}: { ${many(10, (b) => `setting${b}: v.integer({ default: 1 })`)} }`);
const START = `import { Configuration, Dispatcher, v } from 'varistore';
  const config = new Configuration({ ${groups}, Window: { width: v.integer({ default: 1 }) } });
  const extended = config.extend({ Git: { depth: v.integer({ default: 1 }) } }).extend({ Window: { zoom: v.number() } });
  const component = { setTitle(title: string) {}, setWidth(width: number) {} };
  const dispatcher = new Dispatcher(component);
  `;

const messagesFor = (lines: string[]) =>
  compile([file('wrong.mts', START + lines.join('\n'), project())], { skipLibCheck: true }).map((error) =>
    error.replace(/^.*?error TS\d+: /, '').trim(),
  );

it('types groups, defaults and members, and takes the ways of naming that programs use', () => {
  const files = ['values.ts', 'released.ts', 'extended.ts'].map((name) => join(root, 'spec/types', name));
  expect(compile(files, { skipLibCheck: true })).toEqual([]);
});

it('offers the right name among 200, in a short message', () => {
  const cases = Object.entries({
    "config.get('Window.widht');": 'Window.width',
    "config.set('Windw.width', 1);": 'Window.width',
    "config.find('window.Width');": 'Window.width',
    "config.reset('Windo');": 'Window',
    "config.inspect('width');": 'Window.width',
    "extended.get('Git.dpeth');": 'Git.depth',
    "extended.set('Window.widht', 1);": 'Window.width',
    "config.section('Widnow');": 'Window',
    "config.update({ 'Window.width': 1, 'Group7.seting3': 1 });": 'Group7.setting3',
    "dispatcher.mapAll(config, { 'Window.wdth': 'setWidth' });": 'Window.width',
  });
  const messages = messagesFor(cases.map(([line]) => line));
  expect(messages).toEqual(cases.map(([, name]) => expect.stringContaining(`{ 'Did you mean': "${name}"; }`)));
  for (const message of messages) expect(message.length).toBeLessThan(200);
});

it('says which value a method cannot take', () => {
  const methods = ['component.setTitle', "'setTitle'"];
  const messages = messagesFor(methods.map((method) => `dispatcher.map(config.find('Window.width'), ${method});`));
  expect(messages).toHaveLength(2);
  for (const message of messages) {
    expect(message).toMatch(/Type 'number' is not assignable to type 'string'\.$/);
    expect(message).not.toMatch(/overload|Variable/i);
    expect(message.split('\n').length).toBeLessThan(7);
  }
});

it('keeps hovers short, and completes names', () => {
  const source = `${START}const width = config.get('Window.width'), found = config.find('Window.width');
    const bounds = config.get('Window');
    const depth = extended.find('Git.depth'), joined = extended.get('Window');
    config.set('Window.width', 2);
    config.get('Window.wi');`;
  const path = file('hover.mts', source, project());
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
    getScriptFileNames: () => [path],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const hover = (text: string) =>
    ts
      .displayPartsToString(service.getQuickInfoAtPosition(path, source.indexOf(text))?.displayParts)
      .replace(/\s+/g, ' ');
  expect(hover('width =')).toBe('const width: number');
  expect(hover('found =')).toBe('const found: Variable<number>');
  expect(hover('depth =')).toBe('const depth: Variable<number>');
  expect(hover('joined =')).toBe('const joined: { readonly width: number; readonly zoom: number | undefined; }');
  expect(hover('bounds =')).toBe('const bounds: { readonly width: number; }');
  expect(hover("get('Window.width')")).toMatch(/\(name: "Window.width"\): number$/);
  expect(hover("set('Window.width'")).toMatch(/\(name: "Window.width", value: number, options\?: SetOptions\): void$/);
  const completions = service.getCompletionsAtPosition(path, source.lastIndexOf("');"), {});
  expect(completions?.entries.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Window.width', 'Group19.setting9']),
  );
});
