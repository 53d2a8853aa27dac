// npm run bench [-- NAME...]   Prints the table of docs/performance.md. Each part runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const PARTS = {
  get: 'memory',
  set: 'memory',
  crowd: 'memory',
  save: 'files',
  start: 'start',
  element: 'start',
  bundle: 'start',
  store: 'store',
  watch: 'files',
  burst: 'files',
  handlers: 'memory',
  heap: 'memory',
  reloads: 'memory',
  large: 'large',
  refusals: 'refusals',
  scale: 'scale',
  cache: 'scale',
  growth: 'growth',
  redis: 'shared',
  preferences: 'preferences',
};

const figure = (number) => Number(number.toPrecision(3)).toLocaleString('en');

function print({ work, beside, unit, ours, theirs, most }) {
  const result = theirs === undefined ? ours : ours / theirs;
  const target =
    most === undefined
      ? ''
      : `${result <= most ? 'met' : '**missed**'}: at most ${most.toLocaleString('en')}${theirs ? '×' : ''}`;
  const cells = [
    work,
    `${figure(ours)} ${unit}`,
    theirs ? `${beside}: ${figure(theirs)} ${unit}` : '',
    theirs ? `${result.toFixed(2)}×` : '',
    target,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". There are: ${Object.keys(PARTS).join(', ')}`);
if (process.env.BENCH_PART) {
  const name = process.env.BENCH_PART;
  (await (await import(`./${PARTS[name]}.mjs`))[name]()).forEach(print);
} else {
  console.log(`Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}\n`);
  console.log('| Work | varistore | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |');
  for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url)], {
      stdio: 'inherit',
      env: { ...process.env, BENCH_PART: name },
    });
  }
}
