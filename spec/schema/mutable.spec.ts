// A custom value may be an object that cannot be frozen, such as a Date.
import { Configuration, v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../support/files.js';

const date = (options) => v.custom({ parse: (text) => new Date(text), format: (day) => day.toISOString(), ...options });

it('tells handlers of a date that was changed in place and set, and keeps the default', () => {
  const config = new Configuration({ day: date({ default: new Date(0) }) });
  const years = [];
  config.find('day').onChange((day) => years.push(day.getUTCFullYear()));
  for (const year of [2030, 2031]) {
    const day = config.get('day');
    day.setUTCFullYear(year);
    config.set('day', day);
  }
  config.reset('day');
  expect(years).toEqual([2030, 2031, 1970]);
});

it('does not pass a change in place to another configuration with that schema', () => {
  const schema = { day: date({ default: new Date(0) }), days: v.list(date(), { default: [new Date(0)] }) };
  const [one, two] = [new Configuration(schema), new Configuration(schema)];
  for (const day of [one.get('day'), ...one.get('days')]) day.setUTCFullYear(2030);
  expect([two.get('day'), ...two.get('days')]).toEqual([new Date(0), new Date(0)]);
});

it("saves a file's date that was changed in place and set, and can revert it", async () => {
  const path = file('a.json', JSON.stringify({ day: new Date(0) }));
  const { manager, config } = open({ schema: { day: date() }, profiles: [path] });
  const postpone = () => {
    const day = config.get('day');
    day.setTime(1000);
    config.set('day', day);
  };
  postpone();
  manager.revert();
  expect(config.get('day')).toEqual(new Date(0));
  postpone();
  await manager.save();
  expect(read(path)).toBe(JSON.stringify({ day: new Date(1000) }));
});
