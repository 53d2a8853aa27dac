import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { documents } from '../formats/yaml/texts.js';

const READ = 'import json, sys, yaml; json.dump([yaml.safe_load(text) for text in json.load(sys.stdin)], sys.stdout)';

it('writes any text or key so that PyYAML reads it', () => {
  const all = documents(500);
  const input = JSON.stringify(all.map(({ text }) => text));
  const read = JSON.parse(execFileSync('python3', ['-X', 'utf8', '-c', READ], { input, encoding: 'utf8' }));
  for (const [at, { text, data }] of all.entries()) expect(read[at], text).toEqual(data);
});
