// node --max-old-space-size=1024 worst-cases.mjs FOLDER CASE...
// A case is `shape:count:schema`. It is loaded, reloaded with other names and saved, and a line of JSON tells how it went.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ProfileManager, v } from 'varistore';

const times = (count, part, between = '') => Array.from({ length: count }, (_, at) => part(at)).join(between);
const FIELDS = ['id', 'name', 'host', 'port', 'user', 'path', 'kind', 'note'];
const fields = (part, between) => FIELDS.map(part).join(between);
const LONG = 'é漢'.repeat(500);

/** By file name. `k` differs between the versions of a file. */
const SHAPES = {
  'keys.json': (n, k) => `{${times(n, (at) => `"${k}${at}":1`, ',')}}`,
  'comment.json': (n, k) => `{"list":[/*${k}*/${'1,'.repeat(n)}1]}`,
  'numbers.json': (n, k) => `{"${k}":1,"list":[${'1,'.repeat(n)}1]}`,
  'lists.json': (n, k) => `{${times(n / 20_000, (at) => `"${k}${at}":[${'1,'.repeat(20_000)}1]`, ',')}}`,
  'empty.json': (n, k) => `{"${k}":1,"objects":[${'{},'.repeat(n)}{}]}`,
  'names.json': (n, k) => `{"${LONG}${k}":{${times(n, (at) => `"${at}":1`, ',')}}}`,
  'objects.json': (n, k) => `{"objects":[/**/${times(n, () => `{${fields((f) => `"${f}":"${k}"`, ',')}}`, ',')}]}`,
  'keys.xml': (n, k) => `<r>${times(n, (at) => `<${k}${at}>1</${k}${at}>`)}</r>`,
  'empty.xml': (n, k) => `<r>${`<${k}/>`.repeat(n)}</r>`,
  'attributes.xml': (n, k) => `<r${times(n, (at) => ` ${k}${at}=""`)}/>`,
  'comments.xml': (n, k) => `<r><${k}>${'x<??>'.repeat(n)}</${k}></r>`,
  'text.xml': (n, k) => `<r><a>${k.repeat(n)}</a></r>`,
  'objects.xml': (n, k) => `<r><objects>${`<o>${fields((f) => `<${f}>${k}</${f}>`, '')}</o>`.repeat(n)}</objects></r>`,
  'keys.ini': (n, k) => times(n, (at) => `${k}${at}=1\n`),
  'groups.ini': (n, k) => times(n, (at) => `${k}${at}${'.a'.repeat(49)}=1\n`),
  'dots.ini': (n, k) => times(n, (at) => `${'a.'.repeat(50)}${k}${at}=1\n`),
  'brackets.ini': (n, k) => times(n, (at) => `${k}${at}${'[a]'.repeat(49)}=1\n`),
  'strays.ini': (n, k) => `[${LONG}]\n${times(n, (at) => `${k}${at}\n`)}`,
  'json.ini': (n, k) => `${k}=1\nlist=[${'1,'.repeat(n)}1]\n`,
  'joined.ini': (n, k) => `${k}=1\njoined=${'1,'.repeat(n)}1\n`,
  'bad.ini': (n, k) => `[record]\n${times(n, (at) => `${k}${at}=x\n`)}`,
  'objects.ini': (n, k) => times(n, (at) => `[objects.${at}]\n${fields((f) => `${f}=${k}\n`, '')}`),
  'keys.env': (n, k) => times(n, (at) => `${k}${at}=1\n`),
  'junk.env': (n, k) => `${k}\n`.repeat(n),
  'objects.env': (n, k) => `objects=[${times(n, () => `{${fields((f) => `"${f}":"${k}"`, ',')}}`, ',')}]\n`,
  'keys.properties': (n, k) => times(n, (at) => `${k}${at}=1\n`),
  'junk.gitconfig': (n, k) => `${k}\n`.repeat(n),
  'keys.yaml': (n, k) => times(n, (at) => `${k}${at}: 1\n`),
  'flow.yaml': (n, k) => `${k}: 1\nlist: [${'1,'.repeat(n)}1]\n`,
  'lines.yaml': (n, k) => `${k}: |\n a${'\n'.repeat(n)} a\n`,
  'errors.yaml': (n, k) => `${k}: 1\n${']'.repeat(n)}`,
  'text.yaml': (n, k) => `a: "${k.repeat(n)}"\n`,
  'objects.yaml': (n, k) => `objects:\n${`  - ${fields((f) => `${f}: ${k}\n`, '    ')}`.repeat(n)}`,
  'keys.toml': (n, k) => times(n, (at) => `${k}${at}=1\n`),
  'tables.toml': (n, k) => times(n, (at) => `[${k}${at}]\n`),
  'array.toml': (n, k) => `${k}=1\nlist=[${'1,'.repeat(n)}1]\n`,
  'comments.toml': (n, k) => `${k}=1\n${'#\n'.repeat(n)}`,
  'objects.toml': (n, k) => `[[objects]]\n${fields((f) => `${f}="${k}"\n`, '')}`.repeat(n),
};

const declared = {
  saved: v.integer({ default: 0 }),
  list: v.list(v.integer(), { default: [] }),
  joined: v.list(v.integer(), { default: [], separator: ',' }),
  record: v.record(v.integer(), { default: {}, merge: true }),
  objects: v.list(v.object(Object.fromEntries(FIELDS.map((field) => [field, v.string({ default: '' })]))), {
    default: [],
  }),
};

const [folder, ...cases] = process.argv.slice(2);
for (const each of cases) {
  const [shape, count, typed] = each.split(':');
  const path = join(folder, shape === 'junk.gitconfig' ? '.gitconfig' : shape);
  const root = shape.endsWith('.xml') ? 'r.' : '';
  const schema = typed && (root ? { r: declared } : declared);
  const write = (key) => writeFileSync(path, SHAPES[shape](Number(count), key));
  const result = { case: each };
  write('a');
  const start = process.cpuUsage().user;
  const manager = new ProfileManager({ schema, profiles: [path], onProblem() {} });
  const config = manager.configuration;
  result.cpu = Math.round((process.cpuUsage().user - start) / 1000);
  result.problems = manager.problems.length;
  result.limit = manager.problems.find(({ code }) => code === 'limit-exceeded')?.message.replace(/.* limit of /, '');
  result.size = typed ? config.get(`${root}objects`).length + config.get(`${root}list`).length : config.names().length;
  if (!result.limit && typed !== 'once') {
    write('b');
    manager.reload();
    config.set(`${root}saved`, 1);
    try {
      manager.saveSync();
      result.save = 'saved';
    } catch (thrown) {
      result.save = thrown.message;
    }
  }
  result.peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(JSON.stringify(result));
}
