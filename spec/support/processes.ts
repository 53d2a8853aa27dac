import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const entry = new URL('../../dist/index.js', import.meta.url).href;

interface Ending {
  code: number | null;
  signal: string | null;
  output: string;
  errors: string;
}

/** Starts a program, and kills it when the test ends. `output` and `errors` grow as it prints. */
export function start(command: string, args: string[], options: Parameters<typeof spawn>[2] = {}) {
  const child = spawn(command, args, { ...options, stdio: 'pipe' });
  const running: { child: typeof child; output: string; errors: string; ended: Promise<Ending> } = {
    child,
    output: '',
    errors: '',
    ended: once(child, 'close').then(([code, signal]) => ({
      code,
      signal,
      output: running.output,
      errors: running.errors,
    })),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.output += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (running.errors += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return running;
}

/** The arguments that make Node run a script in which the built package is at hand. */
export function scriptArguments(code: string, ...args: string[]) {
  const preamble = `import { ProfileManager, fileProfile, v } from '${entry}'; const args = process.argv.slice(1);`;
  return ['--expose-gc', '--input-type=module', '-e', `${preamble}\n${code}`, ...args];
}

export const script = (code: string, ...args: string[]) => start(process.execPath, scriptArguments(code, ...args));

export const example = (name: string, ...args: string[]) =>
  start(process.execPath, [join(root, 'examples', name), ...args], { env: { ...process.env, PORT: '0' } });
