// What is saved to another program's file is read alike by that program, or is refused and leaves the file as it was.
import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read, valuesOf } from '../support/files.js';

const PIECES = [
  ...' \t\n\r"\'\\;#=:%$[](){}!|&~.,aZ0é日😀\u00a0\x85\x1c\b',
  '\\n',
  '\\\n',
  ' ;',
  ' #',
  'yes',
  '\n\n',
  'word',
];
const arbitrary = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join(''));
const texts = fc.sample(arbitrary, { seed: 28, numRuns: 160 });

const run = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });

function readByGit(path: string) {
  const pairs = run('git', 'config', '--file', path, '--list', '--null').split('\0').slice(0, -1);
  return Object.fromEntries(pairs.map((pair) => /^([^\n]*)\n(.*)$/s.exec(pair)?.slice(1) ?? [pair, 'true']));
}

function readByPython(path: string, options = '') {
  const program = `import configparser, json, sys
parser = configparser.ConfigParser(${options})
parser.read(sys.argv[1], encoding='utf-8')
print(json.dumps({f'{name}.{key}': value for name in parser.sections() for key, value in parser[name].items()}))`;
  return JSON.parse(run('python3', '-c', program, path));
}

/** Saves each change alone, and gives those that were taken. */
function saveEach(path: string, changes: [string, string][]) {
  const { manager, config } = open({ profiles: [path] });
  const taken = changes.filter(([name, value]) => {
    const before = read(path);
    config.set(name, value);
    try {
      manager.saveSync();
      return true;
    } catch (refusal) {
      expect(refusal).toMatchObject({ problems: [{ name }] });
      expect(read(path)).toBe(before);
      manager.revert();
      return false;
    }
  });
  return Object.fromEntries(taken);
}

it.each([
  { name: '.gitconfig', reader: readByGit, mayRefuse: /\r/ },
  {
    name: 'tox.ini',
    reader: (path: string) => readByPython(path, 'interpolation=None'),
    mayRefuse: /[\n\r]|^[\s\p{Cc}]|[\s\p{Cc}]$/u,
  },
  { name: 'setup.cfg', reader: readByPython, mayRefuse: /[\n\r%]|^[\s\p{Cc}]|[\s\p{Cc}]$/u },
])('writes any text to $name as its owner reads it', ({ name, reader, mayRefuse }) => {
  const olds = texts.map((_text, at) => (at % 2 === 0 ? `  k${at} = old\n` : '')).join('');
  const path = file(name, `[a]\n${olds}[z]\nlast = 1`);
  const before = reader(path);
  const changes = texts.map((text, at): [string, string] => [`${at % 4 === 1 ? `new${at}` : 'a'}.k${at}`, text]);
  const taken = saveEach(path, changes);
  expect(reader(path)).toEqual({ ...before, ...taken });
  expect(changes.filter(([key, text]) => !(key in taken) && !mayRefuse.test(text))).toEqual([]);
  const reopened = open({ profiles: [path] });
  expect(valuesOf(reopened.config)).toEqual({ ...before, ...taken });
  expect(reopened.reported).toEqual([]);
});

it('writes any subsection as git reads it', () => {
  const path = file('.git/config', '');
  const names = texts.filter((text) => /^[^.\r\n]+$/.test(text)).map((text) => `remote.${text}.url`);
  const expected = Object.fromEntries([...names, 'remote.z.url', 'remote.Z.push'].map((name) => [name, 'x']));
  saveEach(path, Object.entries(expected));
  expect(readByGit(path)).toEqual(expected);
});

it.each([
  { name: '.gitconfig', reader: readByGit },
  { name: 'tox.ini', reader: (path: string) => readByPython(path, 'interpolation=None') },
])('reads what people type in $name as its owner does, or warns', ({ name, reader }) => {
  const lines = texts.filter((text) => !text.includes('\r')).map((text, at) => `[s${at}]\nk = ${text}\nnext = 1\n`);
  const quiet = lines.filter((text) => open({ profiles: [file(name, text)] }).reported.length === 0);
  const path = file(name, quiet.join(''));
  expect(quiet.length).toBeGreaterThan(lines.length / 2);
  expect(valuesOf(open({ profiles: [path] }).config)).toEqual(reader(path));
});

it('writes a list that git finds whole', () => {
  const path = file('.gitconfig');
  const { manager, config } = open({ profiles: [path], schema: { safe: { directory: v.list(v.string()) } } });
  for (const list of [['/a'], ['C:\\b', '/a', '#'], ['#', '/c']]) {
    config.set('safe.directory', list);
    manager.saveSync();
    expect(run('git', 'config', '--file', path, '--get-all', 'safe.directory')).toBe(`${list.join('\n')}\n`);
  }
});

it('writes the specifiers that systemd takes, and no others', () => {
  const unit = (text: string) => `[Service]\nExecStart=/bin/echo ${text}\n`;
  // Only later versions than Debian 12's know %D.
  const specifiers = [...'abcdefghijklmnopqrstuvwxyzABCEFGHIJKLMNOPQRSTUVWXYZ09%/'].map((letter) => `%${letter}`);
  const written = specifiers.filter((text) => {
    const taken = saveEach(file('a.service', unit('old')), [['Service.ExecStart', `/bin/echo ${text}`]]);
    return 'Service.ExecStart' in taken;
  });
  const isValid = (text: string) =>
    spawnSync('systemd-analyze', ['verify', file('a.service', unit(text))]).status === 0;
  expect(written).toEqual(specifiers.filter(isValid));
  expect(written).toContain('%i');
});

const PLISTLIB = 'import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], "rb"))))';

it.each([' a ', ' ', '\n\ta\n', ' <!-- c --> a<![CDATA[ ]]> ', '<!-- c -->'])(
  'reads and replaces the string %j of a property list as plistlib does',
  (written) => {
    const path = file('a.plist', `<plist version="1.0"><string>${written}</string></plist>\n`);
    const readByPlistlib = () => JSON.parse(run('python3', '-c', PLISTLIB, path));
    expect(open({ profiles: [path] }).config.get('plist.string')).toBe(readByPlistlib());
    for (const text of ['b', ' c\n', '']) {
      saveEach(path, [['plist.string', text]]);
      expect(readByPlistlib()).toBe(text);
    }
  },
);

it('leaves a property list that plistlib reads', () => {
  const members = '<key>Dark</key><true/><key>Name</key><string>a</string><key>Size</key><integer>12</integer>';
  const path = file('a.plist', `<plist version="1.0"><dict>${members}</dict></plist>\n`);
  const wrong = ['plist.dict.integer', 'plist.dict.true', 'plist.dict.Other', 'plist.x', 'Size'];
  expect(
    saveEach(
      path,
      wrong.map((name) => [name, 'text']),
    ),
  ).toEqual({});
  for (const text of texts.filter((each) => !each.includes('\b') && !each.includes('\x1c')).slice(0, 5)) {
    saveEach(path, Object.entries({ 'plist.dict.string': text, 'plist.dict.integer': '13' }));
    expect(JSON.parse(run('python3', '-c', PLISTLIB, path))).toEqual({ Dark: true, Name: text, Size: 13 });
  }
});
