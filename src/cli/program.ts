// The command line's grammar and help, and what becomes of errors.
import { Argument, Command, CommanderError, Option } from 'commander';
import { ConfigError } from '../index.js';
import { set, unset } from './commands/edit.js';
import { messageOf, UsageError } from './errors.js';
import { Output } from './output.js';
import { check, get, inspect, list } from './commands/read.js';
import { type Choice, editing, type Flags, type Request, requestOf } from './request.js';
import { KINDS, schema } from './commands/schema.js';
import { VALUE_TYPES, type ValueType } from './value-type.js';
import { watch } from './commands/watch.js';

const FOOTER = `
Examples:
  varistore list -p system.xml -p user.xml
  varistore get App.port -p user.xml
  varistore set App.port 8080 -p user.xml --schema schema.mjs
  varistore set App.port 8080 -p user.toml -p project.yaml --to user.toml
  varistore inspect App.port -p system.xml -p user.xml
  varistore check -p user.xml --schema schema.mjs
  varistore schema json-schema --schema schema.mjs > settings.schema.json

Exit codes: 0 done, 1 failed, 2 wrong usage.`;

/** Marks a word as no option. No real argument can hold it. */
const LITERAL = '\0';

/** The parser knows `-5`, but would take `-0x1F` and `-0,25` for options. */
function markNumbers(words: readonly string[]): string[] {
  return words.map((word, at) => {
    const followsOption = /^(?:-p|--(?:profile|schema|root|encoding|keys|to|from))$/.test(words[at - 1] ?? '');
    return /^-[.,]?\d/.test(word) && !followsOption ? LITERAL + word : word;
  });
}

function collect(word: string, earlier: readonly string[] = []): string[] {
  return [...earlier, word];
}

/** Gives the exit code, where that is not 0. */
type Action = (request: Request, ...words: string[]) => unknown;

/** Runs the command, and gives its exit code. */
export async function run(words: readonly string[], version: string): Promise<number> {
  let code = 0;
  const program = new Command('varistore')
    .description('Reads, changes and checks settings files in XML, JSON, INI, YAML, TOML or .env.')
    .option('-p, --profile <file>', 'a settings file; repeat it, from low to high', collect)
    .option('--schema <module>', 'a module that exports the schema, and perhaps migrations')
    .option('--root <[file=]name>', 'an outermost entry that names leave out, in all files or one', collect)
    .option('--encoding <[file=]name>', 'the encoding of files without a byte-order mark, or of one', collect)
    .option('--keys <[file=]names>', 'attributes or children that name XML elements, such as key,name', collect)
    .option('--json', 'print JSON, for machines')
    .version(version)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(text.replaceAll(LITERAL, '')) })
    .showHelpAfterError('Run varistore --help for the commands and some examples.')
    .addHelpText('after', FOOTER)
    .exitOverride();
  const add = (usage: string, description: string, example: string, action: Action): Command => {
    const command = program.command(usage).description(description);
    return command.addHelpText('after', `\nExample:\n  varistore ${example}`).action(async () => {
      const given = command.args.map((word) => word.replace(LITERAL, ''));
      const result = await action(await requestOf(program.opts<Flags>()), ...given);
      if (typeof result === 'number') code = result;
    });
  };
  add('list [group]', 'print the effective values', 'list App.Window -p user.xml', list);
  add('get <name>', 'print one bare value, even a secret', 'get App.port -p user.xml', get);
  const setting: Command = add(
    'set <name> <value>',
    'write a value to the last file, or that of --to',
    'set App.offset -5 -p user.xml',
    (request, name, text) =>
      set(editing(request, setting.opts<Choice>()), name, text, setting.opts<{ type?: ValueType }>().type),
  )
    .addOption(new Option('--type <type>', 'how to read the value; a schema then checks it').choices(VALUE_TYPES))
    .option('--to <file>', 'which of the files to write to');
  const unsetting: Command = add(
    'unset <name>',
    'take a value out of the last file, or that of --from',
    'unset App.port -p user.xml',
    (request, name) => unset(editing(request, unsetting.opts<Choice>()), name),
  )
    .option('--from <file>', 'which of the files to take it out of')
    .option('--to <file>', 'the same as --from');
  add('inspect <name>', 'show what each layer says, and which wins', 'inspect App.port -p a.xml -p b.xml', inspect);
  add('check', 'print every problem, and exit 1 on an error', 'check -p user.xml --schema schema.mjs', check);
  add('watch', 'print each change and problem as it happens', 'watch -p user.xml', watch);
  add(
    'schema',
    'print a reference, a schema for editors or a template',
    'schema ini --schema schema.mjs',
    schema,
  ).addArgument(new Argument('[kind]', 'what to print; the name of a format gives a template').choices(KINDS));

  try {
    await program.parseAsync(markNumbers(words), { from: 'user' });
    return code;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
    const output = new Output(program.opts<Flags>().json === true);
    if (thrown instanceof ConfigError) output.problems(thrown.problems);
    else output.problems([{ code: 'invalid-use', severity: 'error', message: messageOf(thrown) }]);
    const isUsage = thrown instanceof UsageError || (thrown instanceof ConfigError && thrown.code === 'invalid-use');
    return isUsage ? 2 : 1;
  }
}
