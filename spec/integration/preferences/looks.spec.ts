import { join } from 'node:path';
import { fileProfile } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open } from '../../support/files.js';
import { enter, field, mirrorInPage, schemaFrom, useChromium, violations } from '../../support/preferences.js';

useChromium();

const SCHEMA = `({
  Editor: v.group({
    theme: v.enum(['system', 'light', 'dark'], { default: 'system', labels: { system: 'As the system', light: 'Light', dark: 'Dark' }, description: 'The colours of every window' }),
    fontSize: v.integer({ default: 14, min: 8, max: 32, description: 'The height of letters, in pixels' }),
    hardwareAcceleration: v.boolean({ default: false, restart: true, description: 'Draw with the graphics card' }),
    wrapColumn: v.nullable(v.integer({ min: 20 }), { default: null, description: 'Where long lines are broken' }),
  }, { description: 'How text looks, and how it is drawn' }),
  Network: {
    servers: v.list(v.object({ host: v.string({ min: 1 }), port: v.integer({ default: 443 }), secure: v.boolean({ default: true }) }), { default: [], description: 'Tried in this order' }),
    telemetry: v.boolean({ default: true, description: 'Send figures of use' }),
    token: v.string({ secret: true, title: 'Access token' }),
    proxy: v.string({ deprecated: 'Use the servers above' }),
  },
  Plugins: { Git: {
    ignored: v.list(v.string(), { default: ['dist', 'node_modules'] }),
    aliases: v.record(v.string(), { default: { co: 'checkout' } }),
    hooks: v.json({ default: { push: ['test'] } }),
  } },
})`;

async function showcase() {
  const servers = [{ host: 'eu.example.org' }];
  const user = file('user.json', JSON.stringify({ Editor: { fontSize: 16 }, Network: { servers, token: 'x' } }));
  const workspace = file('workspace.json', '{ "Editor": { "fontSize": 18 } }');
  const policy = fileProfile(file('policy.json', '{ "Network": { "telemetry": false } }'), { locked: true });
  const { config } = open({ schema: schemaFrom(SCHEMA), profiles: [user, workspace, policy] });
  const { page } = await mirrorInPage(config, SCHEMA, { read: ['', 'Network.token'], write: ['', 'Network.token'] });
  const layers = [
    { profile: user, title: 'User' },
    { profile: workspace, title: 'Workspace' },
  ];
  await page.evaluate(`element.layers = ${JSON.stringify(layers)}`);
  await field(page, 'Hardware acceleration').click();
  await enter(page, 'Wrap column', '5');
  return page;
}

describe('the looks of the preferences', () => {
  it.each([
    ['light', 900, 'ltr'],
    ['dark', 900, 'rtl'],
    ['light', 360, 'rtl'],
    ['dark', 360, 'ltr'],
  ] as const)('fit, and give axe-core nothing, in %s at %i pixels, %s', async (colorScheme, width, direction) => {
    const page = await showcase();
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.setViewportSize({ width, height: width > 400 ? 1420 : 1900 });
    await page.evaluate(`document.dir = '${direction}'`);
    // This is how the manual's pictures are made.
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `element-${colorScheme}-${width}-${direction}.png`) });
    expect(await violations(page)).toEqual([]);
    const outside = await page.locator('[part=card] :is(input, select, textarea, button):visible').evaluateAll((all) =>
      all.flatMap((node) => {
        const [own, card] = [node.getBoundingClientRect(), node.closest('[part=card]')!.getBoundingClientRect()];
        return own.left < card.left || own.right > card.right ? [node.ariaLabel] : [];
      }),
    );
    expect([outside, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([[], width]);
    const background = await page.evaluate('getComputedStyle(element).backgroundColor');
    expect(background).toBe(colorScheme === 'dark' ? 'rgb(23, 25, 29)' : 'rgb(245, 246, 248)');
    if (folder && direction === 'ltr' && width > 400) {
      await page.setViewportSize({ width, height: 700 });
      await page.screenshot({ path: join(folder, 'preferences.png') });
    }
  });

  it('take CSS variables and parts', async () => {
    const page = await showcase();
    await page.evaluate(`{
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(':root { --varistore-surface: rgb(1, 2, 3) } ::part(title) { color: rgb(4, 5, 6) }');
      document.adoptedStyleSheets = [sheet];
    }`);
    const style = (part: string) => `getComputedStyle(element.shadowRoot.querySelector('[part=${part}]'))`;
    const colours = await page.evaluate(`[${style('card')}.backgroundColor, ${style('title')}.color]`);
    expect(colours).toEqual(['rgb(1, 2, 3)', 'rgb(4, 5, 6)']);
  });
});
