// What the programs that run on Windows share. Each prints what it saw as JSON, for the test to judge.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

export const DOCUMENT = '<A>\r\n  <n>0</n>\r\n</A>\r\n';
/** The flag that opens a file with no sharing. */
export const EXCLUSIVE = 0x10000000;

export const read = (file) => fs.readFileSync(file, 'utf8');
export const beside = (file) => fs.readdirSync(path.dirname(file));
export const print = (result) => fs.writeSync(1, JSON.stringify(result));

export function file(name, content) {
  const made = path.join(fs.mkdtempSync(path.resolve('Größe ')), name);
  if (content !== undefined) fs.writeFileSync(made, content);
  return made;
}

export function node(args, env = {}) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  const running = { child, output: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (running.output += text));
  running.ended = once(child, 'close').then(([code]) => ({ code, output: running.output }));
  return running;
}

export function script(code, ...args) {
  const preamble = `import fs from 'node:fs'; import { ProfileManager } from 'varistore'; const args = process.argv.slice(1);`;
  return node(['--input-type=module', '-e', preamble + code, ...args]);
}

export async function until(isDone) {
  const end = Date.now() + 30_000;
  while (!isDone()) {
    if (Date.now() > end) throw new Error(`it never came true that ${isDone}`);
    await pause(5);
  }
}

/** Another process that has the file open, until `release` and some milliseconds more. */
export async function holder(target, flags) {
  const code = `fs.openSync(args[0], Number(args[1])); console.log('open');
    process.stdin.once('data', (delay) => setTimeout(() => process.exit(), Number(delay)));`;
  const running = script(code, target, String(flags));
  await until(() => running.output.includes('open'));
  return {
    release(delay = 0) {
      running.child.stdin.write(String(delay));
      return running.ended;
    },
  };
}
