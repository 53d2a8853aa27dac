// With no schema, names that have left are forgotten. The program must not be able to tell.
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { file, open, readJson } from '../support/files.js';
import { heardBy, mirrorOf } from '../support/wires.js';

const textOf = (group: string, value = 'x') =>
  JSON.stringify({ [group]: Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`k${at}`, { in: value }])) });

function changing() {
  const path = file('a.json', textOf('old'));
  const opened = open({ profiles: [path] });
  const become = (group: string, value?: string) => {
    writeFileSync(path, textOf(group, value));
    opened.manager.reload();
  };
  return { ...opened, path, become };
}

describe('names that have left the file', () => {
  it('are forgotten, spelling and all, and are read when they come back', () => {
    const { config, become } = changing();
    expect(config.get('old.k1.in')).toBe('x');
    become('new');
    expect(config.get('old.k1.in')).toBeUndefined();
    become('OLD', 'y');
    expect(config.names()[1]).toBe('OLD.k1.in');
    become('new');
    become('old', 'z');
    expect(config.get('old.k1.in')).toBe('z');
  });

  it('keep the Variables, Sections, live objects, handlers and sets that the program has', () => {
    const { config, manager, path, become } = changing();
    const [variable, section, { live }] = [
      config.find('old.k1.in'),
      config.section('old.k2'),
      config.section('old.k3'),
    ];
    const heard = heardBy(config.find('old.k4.in'));
    config.set('old.k5.in', 'mine', { persist: false });
    become('new');
    expect(config.find('old.k1.in')).toBe(variable);
    expect(config.section('old.k2')).toBe(section);
    config.set('old.unsaved', 'waits');
    become('old', 'y');
    expect([variable.value, section.value, { ...live }]).toEqual(['y', { in: 'y' }, { in: 'y' }]);
    expect(heard).toEqual([undefined, 'y']);
    become('new');
    variable.set('back');
    manager.saveSync();
    expect(readJson(path).old).toEqual({ k1: { in: 'back' }, unsaved: 'waits' });
  });

  it('are told to a change listener first', () => {
    const { config, become } = changing();
    let count = 0;
    config.on('change', (changes) => (count += changes.length));
    become('new');
    expect(count).toBe(600);
  });

  it('are forgotten by a mirror too, but for those that it holds', async () => {
    const { config, become } = changing();
    const { mirror, settle } = await mirrorOf(config, undefined, {});
    const variable = mirror.find('old.k1.in');
    become('new');
    settle();
    expect(mirror.names()).toEqual(config.names());
    become('old', 'y');
    settle();
    expect([variable.value, mirror.get('old.k2.in')]).toEqual(['y', 'y']);
    expect(mirror.find('old.k1.in')).toBe(variable);
  });
});
