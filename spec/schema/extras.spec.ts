import { Configuration, v } from 'varistore';
import { describe, expect, expectTypeOf, it } from 'vitest';
import { thrownBy } from '../support/files.js';
import { mirrorOf } from '../support/wires.js';

const shown = { title: 'Theme', restart: true, deprecated: 'use look', meta: { order: [1] } };
const labels = { dark: 'Night' };
const theme = v.enum(['light', 'dark'], { default: 'light', labels, ...shown });

describe('the options for a settings screen', () => {
  it('reach inspect: of a variable, through v.nullable, and of a field or an item', () => {
    const config = new Configuration({
      theme,
      maybe: v.nullable(theme, { title: 'Other' }),
      all: v.list(v.object({ theme })),
    });
    expect(config.inspect('theme')).toMatchObject({ ...shown, labels });
    expect(config.inspect('maybe')).toMatchObject({ ...shown, labels, title: 'Other' });
    expect(config.inspect('all').item?.fields?.theme).toMatchObject({ ...shown, labels });
    expect(config.inspect('all')).not.toHaveProperty('title');
    expectTypeOf(config.get('theme')).toEqualTypeOf<'light' | 'dark'>();
  });

  it('reach a mirror', async () => {
    const schema = { Look: v.group({ theme }, { title: 'Appearance', description: 'How it looks' }) };
    const { mirror } = await mirrorOf(new Configuration(schema), schema);
    expect(mirror.inspect('Look.theme')).toMatchObject({ ...shown, labels });
    expect(mirror.inspect('Look')).toEqual({
      name: 'Look',
      type: 'group',
      title: 'Appearance',
      description: 'How it looks',
    });
  });

  it('keep a frozen copy of meta', () => {
    const meta = { order: [1] };
    const config = new Configuration({ x: v.string({ meta }) });
    meta.order.push(2);
    expect(config.inspect('x').meta).toEqual({ order: [1] });
    expect(Object.isFrozen(config.inspect('x').meta)).toBe(true);
  });

  it.each<[string, () => unknown]>([
    // @ts-expect-error -- no string
    ['v.string: title must be a string', () => v.string({ title: 1 })],
    // @ts-expect-error -- no boolean
    ['restart must be true or false', () => v.string({ restart: 'yes' })],
    // @ts-expect-error -- no message
    ['deprecated must be a message', () => v.string({ deprecated: true })],
    // @ts-expect-error -- no JSON
    ['meta must be JSON', () => v.string({ meta: { at: new Date() } })],
    // @ts-expect-error -- no choice
    ['labels has "blue", which is no choice', () => v.enum(['dark'], { labels: { blue: 'Blue' } })],
    ['labels must be an object of texts', () => v.enum(['dark'], { labels: { dark: '' } })],
    ['v.group: title must be a string', () => v.group({}, { title: '' })],
    // @ts-expect-error -- misspelt
    ['v.group has no option chek; did you mean check?', () => v.group({}, { chek: () => undefined })],
  ])('are checked: %s', (message, declare) => {
    expect(thrownBy(declare).message).toContain(message);
  });
});
