// The command that documents a schema.
import { readFileSync } from 'node:fs';
import { ConfigError, fileProfile, ProfileManager } from '../../index.js';
import { UsageError } from '../errors.js';
import { jsonSchemaOf } from '../reference/json-schema.js';
import { markdownOf } from '../reference/markdown.js';
import { xsdOf } from '../reference/xsd.js';
import { withoutPlace } from '../output.js';
import type { Request } from '../request.js';
import { withScratchFile } from '../scratch.js';
import { Settings } from '../settings.js';

export const KINDS = ['markdown', 'json-schema', 'xsd', 'xml', 'json', 'ini', 'yaml', 'toml', 'env'];

/** The file that `create: true` would write. */
function templateOf({ schema, migrations, options: { root, format } }: Request, extension: string): string {
  return withScratchFile(`template.${extension}`, (file) => {
    try {
      const profiles = [fileProfile(file, { root, format: extension === 'xml' ? format : undefined, create: true })];
      const { problems } = new ProfileManager({ schema, migrations, profiles, onProblem: () => undefined });
      const failed = problems.filter(({ code }) => code === 'save-failed');
      if (failed.length > 0) throw new ConfigError(failed);
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      throw new ConfigError(thrown.problems.map(withoutPlace));
    }
    return readFileSync(file, 'utf8');
  });
}

export function schema(request: Request, kind = request.output.isJson ? 'json-schema' : 'markdown'): void {
  const { output, options } = request;
  if (!request.schema) throw new UsageError('name the schema with --schema MODULE');
  const settings = new Settings(request, []);
  const variables = settings.config.names().map((name) => {
    const variable = settings.config.inspect(name);
    return { ...variable, default: settings.shown(variable, variable.default) };
  });
  const headings = settings.headings();
  if (kind === 'json-schema') {
    output.json(jsonSchemaOf(variables, headings, options.root));
    return;
  }
  if (kind === 'xsd' && options.format) throw new UsageError('an XML Schema cannot tell elements apart by --keys');
  const reference = (): string =>
    kind === 'xsd' ? xsdOf(variables, options.root, headings) : markdownOf(variables, headings);
  const text = kind === 'xsd' || kind === 'markdown' ? reference() : templateOf(request, kind);
  if (output.isJson) output.json(text);
  else output.raw(text);
}
