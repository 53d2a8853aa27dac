// The work that is measured, and how.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { v } from 'varistore';

export const folder = mkdtempSync(join(tmpdir(), 'varistore-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

export const median = (samples) => samples.toSorted((a, b) => a - b)[samples.length >> 1];

/** Runs the contestants in turn, round after round, and gives the median of what each returns. */
export async function interleaved(rounds, contestants) {
  const samples = contestants.map(() => []);
  for (let round = -Math.ceil(rounds / 5); round < rounds; round++) {
    for (const [at, run] of contestants.entries()) {
      const sample = await run();
      if (round >= 0) samples[at].push(sample);
    }
  }
  return samples.map(median);
}

/** Makes a contestant that returns its milliseconds. */
export const timed = (run) => async () => {
  const start = performance.now();
  await run();
  return performance.now() - start;
};

let programs = 0;

/** A contestant that runs a module, which must find `value` to be 42. It times itself, so Node's own start is left out. */
export function newProcess(body, figure = 'performance.now() - start') {
  const path = join(folder, `program${++programs}.mjs`);
  writeFileSync(
    path,
    `const start = performance.now(); ${body}; if (value !== 42) throw value; console.log(${figure});`,
  );
  return () => Number(execFileSync(process.execPath, [path]));
}

export function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const KINDS = [
  {
    type: () => v.integer({ default: 0, min: 0, max: 1e9 }),
    json: { type: 'integer', minimum: 0, maximum: 1e9 },
    value: 42,
  },
  { type: () => v.string({ default: '' }), json: { type: 'string' }, value: 'some text' },
  { type: () => v.boolean({ default: false }), json: { type: 'boolean' }, value: true },
];

/** `count` typed variables in groups of ten, with a file of each format. The first of each group is an integer. */
export function workload(count = 200) {
  const groups = Array.from({ length: count / 10 }, (_, at) => `group${at}`);
  const members = Array.from({ length: 10 }, (_, at) => [`value${at}`, KINDS[at % 3]]);
  const nested = (leaf, wrap = (object) => object) =>
    wrap({
      App: wrap(
        Object.fromEntries(
          groups.map((group) => [group, wrap(Object.fromEntries(members.map(([key, kind]) => [key, leaf(kind)])))]),
        ),
      ),
    });
  const lines = (line) => members.map(([key, { value }]) => line(key, value)).join('');
  const texts = {
    xml: () =>
      `<App>\n${groups.map((group) => `  <${group}>\n${lines((key, value) => `    <${key}>${value}</${key}>\n`)}  </${group}>\n`).join('')}</App>\n`,
    json: () =>
      JSON.stringify(
        nested(({ value }) => value),
        undefined,
        2,
      ),
    ini: () => groups.map((group) => `[App.${group}]\n${lines((key, value) => `${key} = ${value}\n`)}`).join('\n'),
  };
  return {
    groups,
    schema: nested(({ type }) => type()),
    jsonSchema: nested(
      ({ json }) => json,
      (properties) => ({ type: 'object', properties }),
    ).properties,
    file(format, name = `profile${count}`) {
      const path = join(folder, `${name}.${format}`);
      writeFileSync(path, texts[format]());
      return path;
    },
  };
}
