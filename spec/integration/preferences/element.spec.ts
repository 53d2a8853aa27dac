import { describe, expect, it } from 'vitest';
import { bundle } from '../../support/bundles.js';
import { enter, field, inMemory, openPage, partOf, titles, useChromium } from '../../support/preferences.js';

useChromium();

const SCHEMA = `{ Look: { fontSize: v.integer({ default: 1, min: 1, description: 'Für <b>letters</b>' }) }, Net: { proxyURL: v.string() } }`;

describe('<varistore-preferences>', () => {
  it('takes a configuration before it is defined, after a move, and in place of another', async () => {
    const page = await openPage(`element.configuration = globalThis.config = new Configuration(${SCHEMA});`);
    expect(await titles(page)).toEqual(['Font size', 'Proxy URL']);
    await page.evaluate(bundle("import 'varistore/preferences';"));
    await page.evaluate("element.remove(); config.set('Look.fontSize', 7); document.body.append(element)");
    expect(await field(page, 'Font size').inputValue()).toBe('7');
    await page.evaluate("element.configuration = new Configuration(); element.configuration.set('a.b', 'c')");
    expect(await titles(page)).toEqual(['B']);
    await expect(page.evaluate('element.configuration = {}')).rejects.toThrow('must be a Configuration');
  });

  it('searches titles, descriptions and names, and filters by what was changed', async () => {
    const page = await inMemory(SCHEMA);
    expect(await partOf(page, 'Look.fontSize', 'description')).toBe('Für <b>letters</b>');
    const both = ['Font size', 'Proxy URL'];
    for (const [text, found] of Object.entries({ 'SIZE fur': [both[0]], 'net.proxy': [both[1]], zz: [], '': both })) {
      await field(page, 'Search settings').fill(text);
      expect(await titles(page)).toEqual(found);
    }
    await enter(page, 'Proxy URL', 'x');
    await field(page, 'Changed').check();
    expect(await titles(page)).toEqual(['Proxy URL']);
  });

  it('finds any of many rows at once, and fills them all in the end', async () => {
    const page = await inMemory("Object.fromEntries(Array.from({ length: 400 }, (_, at) => ['n' + at, v.boolean()]))");
    await field(page, 'Search settings').fill('n399');
    expect(await titles(page)).toEqual(['N399']);
    await expect.poll(() => page.locator('[part=switch]').count()).toBe(400);
  });

  it("takes a program's words and controls", async () => {
    const page = await inMemory(SCHEMA);
    await page.evaluate(`
      element.words = { default: 'Standard', refusal: ({ details }) => 'Mindestens ' + details.min };
      element.controls = { 'Net.proxyURL': (set) => {
        const button = Object.assign(document.createElement('button'), { onclick: () => set('direct') });
        return { element: button, show: (value) => (button.textContent = 'Proxy: ' + value) };
      } };`);
    await enter(page, 'Font size', '0');
    const said = [await partOf(page, 'Look.fontSize', 'source'), await partOf(page, 'Look.fontSize', 'refusal')];
    expect(said).toEqual(['Standard', 'Mindestens 1']);
    await page.getByText('Proxy: undefined').click();
    expect(await partOf(page, 'Net.proxyURL', 'control')).toBe('Proxy: direct');
  });

  it.each(
    Object.entries({
      React: `import { createElement } from 'react'; import { createRoot } from 'react-dom/client';
      const root = createRoot(place);
      globalThis.again = () => root.render(createElement('varistore-preferences', { configuration: config, words: { none: 'Nil' } }));`,
      Vue: `import { h, reactive, render } from 'vue';
      const state = reactive({ config });
      globalThis.again = () => render(h('varistore-preferences', { configuration: state.config, words: { none: 'Nil' } }), place);`,
    }),
  )('works in %s, and keeps what is typed through a render', async (_name: string, code: string) => {
    const page = await openPage(
      `globalThis.config = new Configuration(${SCHEMA}); globalThis.place = element.parentNode; element.remove();`,
    );
    // Vue makes a Trusted Types policy of its own, which this page forbids.
    await page.evaluate("Object.defineProperty(window, 'trustedTypes', { value: undefined }); 0");
    await page.evaluate(bundle(`${code}; again();`, { minify: true }));
    await field(page, 'Font size').fill('4');
    await page.evaluate('again()');
    await page.keyboard.type('2\n');
    expect(await page.evaluate("config.get('Look.fontSize')")).toBe(42);
  });
});
