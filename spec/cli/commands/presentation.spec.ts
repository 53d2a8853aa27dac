import { describe, expect, it } from 'vitest';
import { moduleOf, project, succeeded } from '../../support/command.js';

const schema = moduleOf(`{
  App: v.group({
    Look: v.group({
      theme: v.enum(['light', 'dark'], {
        default: 'light', title: 'Theme', description: 'Its colours', labels: { dark: 'Night' }, restart: true, meta: { order: 1 },
      }),
      old: v.nullable(v.integer({ deprecated: 'use\\ntheme' })),
    }, { title: 'Appearance' }),
  }, { title: 'Notes', description: 'All of it' }),
}`);
const run = (...words: string[]) => project({ 's.mjs': schema }).run(...words, '--schema', 's.mjs');

describe('what a schema says for a settings screen', () => {
  it.each(['xml', 'json', 'ini', 'toml', 'env'])('is in a template in %s, which sets nothing', async (kind) => {
    const { output } = await run('schema', kind);
    expect(output).toContain(
      '[Notes: All of it] [Appearance] Theme: Its colours (one of "light", "dark", needs a restart; dark: Night; meta: {"order":1})',
    );
    expect(output).toMatch(/(?:#|;|\/\/|<!--) an integer, or null DEPRECATED: use theme/);
    const checked = project({ 's.mjs': schema, [`a.${kind}`]: output }).run(
      'check',
      '-p',
      `a.${kind}`,
      '--schema',
      's.mjs',
    );
    expect(await checked).toEqual(succeeded());
  });

  it('is in the JSON Schema, under a root too', async () => {
    const { App } = JSON.parse((await run('schema', 'json-schema', '--root', 'top')).output).properties.top.properties;
    expect(App).toMatchObject({
      title: 'Notes',
      description: 'All of it',
      properties: { Look: { title: 'Appearance' } },
    });
    expect(App.properties.Look.properties).toEqual({
      theme: {
        title: 'Theme',
        description: 'Its colours',
        enum: ['light', 'dark'],
        enumDescriptions: ['light', 'Night'],
        default: 'light',
        'x-restart': true,
        'x-meta': { order: 1 },
      },
      old: { anyOf: [{ type: 'integer' }, { type: 'null' }], deprecated: true, deprecationMessage: 'use\ntheme' },
    });
  });

  it('is in the XSD', async () => {
    const { output } = await run('schema', 'xsd');
    const texts = [
      'Notes: All of it<',
      'Appearance<',
      'Theme: Its colours (',
      'Needs a restart<',
      'Choices: dark = Night<',
      'Deprecated: use',
      'Meta: {',
    ];
    for (const text of texts) expect(output).toContain(`<xs:documentation>${text}`);
  });

  it('is in the reference', async () => {
    const { output } = await run('schema');
    expect(output).toContain('# Settings\n\n## Notes (`App`)\n\nAll of it\n\n## Appearance (`App.Look`)\n\n| Name');
    expect(output).toContain(
      '| **Theme**<br>Its colours<br>Needs a restart<br>Choices: `dark` = Night<br>Meta: `{"order":1}` |',
    );
    expect(output).toContain('| Deprecated: use theme |');
  });

  it('is shown by inspect', async () => {
    expect((await run('inspect', 'App.Look.theme')).output).toContain(
      '  Theme: Its colours\n  one of "light", "dark"\n  Needs a restart\n  Choices: dark = Night\n  Meta: {"order":1}\n',
    );
    expect(JSON.parse((await run('inspect', 'App.Look.theme', '--json')).output)).toMatchObject({
      title: 'Theme',
      labels: { dark: 'Night' },
      restart: true,
      meta: { order: 1 },
    });
    expect(await run('inspect', 'App')).toEqual(succeeded('App is a group\n  Notes: All of it\n'));
  });
});
