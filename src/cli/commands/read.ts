// The commands that read once: list, get, inspect and check.
import type { Data, Inspection } from '../../index.js';
import { type Heading, inWords, remarksOn } from '../reference/about.js';
import { allowedBy } from '../reference/allowed.js';
import { liesIn } from '../entries.js';
import { refusal } from '../errors.js';
import { harmless, oneLine, plainProblem } from '../output.js';
import { lastFile, type Request } from '../request.js';
import { profilesOf, Settings } from '../settings.js';

/** Opens the files, and tells of the problems that leave them usable. A schema alone gives its defaults. */
function open(request: Request): Settings {
  if (!request.schema) lastFile(request);
  const settings = new Settings(request, profilesOf(request, 'read')).requireFiles();
  request.output.problems(settings.manager.problems);
  return settings;
}

export function list(request: Request, group?: string): void {
  const { output } = request;
  const settings = open(request);
  const names = settings.config.names().filter((name) => !group || liesIn(name, group));
  if (group && names.length === 0) throw refusal('unknown-variable', `there is no variable in ${group}`, group);
  const values = names.flatMap((name): [string, Data][] => {
    const variable = settings.config.inspect(name);
    const value = settings.shown(variable, variable.value);
    return value === undefined ? [] : [[name, value]];
  });
  if (output.isJson) output.json(Object.fromEntries(values));
  else output.lines(values.map(([name, value]) => output.assignment(name, value)));
}

export function get(request: Request, name: string): void {
  const { output } = request;
  const settings = open(request);
  const variable = settings.variable(name);
  if (!settings.config.has(name)) throw refusal('missing-value', `${name} has no value`, name, { rule: 'required' });
  const value = settings.revealed(variable, settings.config.get(name));
  if (output.isJson) output.json(value);
  else output.lines([typeof value === 'string' ? value : JSON.stringify(value)]);
}

function labelOf({ source, line, column }: Inspection['layers'][number]): string {
  return harmless([source, line, column].filter(Boolean).join(':'));
}

function inspectGroup({ output }: Request, name: string, heading: Heading): void {
  if (output.isJson) output.json({ name, type: 'group', ...heading });
  else output.lines([`${output.coloured('name', name)} is a group`, `  ${harmless(inWords(heading))}`]);
}

export function inspect(request: Request, name: string): void {
  const { output } = request;
  const settings = open(request);
  const heading = settings.headings().get(name);
  if (heading) {
    inspectGroup(request, name, heading);
    return;
  }
  const variable = settings.variable(name);
  const shown = (value: unknown): Data | undefined => settings.shown(variable, value);
  const { type, description, required, secret, source, nullable, merge, key } = variable;
  const value = shown(variable.value);
  const layers = variable.layers.map((layer) => ({ ...layer, value: shown(layer.value) ?? null }));
  if (output.isJson) {
    const declared = { type, default: shown(variable.default), description, required, secret, nullable, merge, key };
    const { title, labels, restart, deprecated, meta } = variable;
    const extras = { title, labels, restart, deprecated, meta };
    output.json({
      name: variable.name,
      value,
      source: value === undefined ? undefined : source,
      layers,
      ...declared,
      ...extras,
    });
    return;
  }
  const width = Math.max(...layers.map((layer) => labelOf(layer).length));
  const rows = layers.map((layer, at) => {
    const row = `${labelOf(layer).padEnd(width)}  ${oneLine(layer.value)}`;
    return at === layers.length - 1 ? output.coloured('winner', `* ${row}`) : `  ${row}`;
  });
  const about = request.schema ? [inWords(variable), allowedBy(variable), ...remarksOn(variable)].filter(Boolean) : [];
  output.lines([output.assignment(variable.name, value), ...about.map((text) => `  ${harmless(text)}`), ...rows]);
}

export function check(request: Request): number {
  const { output } = request;
  lastFile(request);
  const { problems } = new Settings(request, profilesOf(request, 'read')).manager;
  if (output.isJson) output.json(problems.map(plainProblem));
  else output.problems(problems);
  return problems.some(({ severity }) => severity === 'error') ? 1 : 0;
}
