import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { noCycles } from './eslint.cycles.js';

// The layout: what each folder may import. Imports only go down, and the two wings do not know each other.
const left = ['model', 'schema', 'core'];
const right = ['model', 'formats', 'disk', 'profile'];
const layout = {
  model: [],
  schema: ['model'],
  core: ['model', 'schema'],
  bridge: left,
  preferences: left,
  formats: ['model'],
  disk: ['model'],
  profile: right,
  manager: [...left, ...right],
  conf: [],
  electron: [...left, ...right, 'bridge', 'manager', 'conf'],
  cli: [],
};
const onPublicApi = ['cli', 'conf'];
const withoutNode = ['model', 'schema', 'core', 'bridge', 'preferences', 'formats'];

function importRules([folder, allowed]) {
  const forbidden = Object.keys(layout).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/(?!version\\.js)`,
      message: `${folder}/ may not import this folder.`,
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (!onPublicApi.includes(folder))
    patterns.push({ regex: '^(\\.\\./)+index\\.js$', message: 'Only cli/ and conf/ use the entry point.' });
  if (withoutNode.includes(folder)) {
    patterns.push({ regex: '^node:', message: `${folder}/ must run in a browser.` });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer'];
  }
  return { files: [`src/${folder}/**/*.ts`], rules };
}

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/'] },
  js.configs.recommended,
  // Types, and running the code, find undefined names; this rule would need a list of each platform's globals.
  { rules: { 'no-undef': 'off' } },
  { files: ['spec/**/*.ts', 'examples/**/*.ts', '*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { layout: { rules: { 'no-cycles': noCycles } } },
    rules: {
      'layout/no-cycles': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNullish: true, allowRegExp: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  // `reset` has a signature with no options, so that it can be bound as a listener or given to `forEach`.
  {
    files: ['src/core/{configuration,variable}.ts'],
    rules: { '@typescript-eslint/unified-signatures': 'off' },
  },
  Object.entries(layout).map(importRules),
);
