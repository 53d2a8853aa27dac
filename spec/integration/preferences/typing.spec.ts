// What is half typed, refused or masked.
import { compile } from 'svelte/compiler';
import { describe, expect, it } from 'vitest';
import { bundle } from '../../support/bundles.js';
import { enter, field, focused, inMemory, partOf, useChromium } from '../../support/preferences.js';

useChromium();

describe('typing in the preferences', () => {
  it('refuses half a number in an empty box, and drops it on Escape', async () => {
    const page = await inMemory('{ size: v.integer() }');
    const box = field(page, 'Size');
    await box.pressSequentially('-');
    await box.blur();
    expect(await partOf(page, 'size', 'refusal')).toBe('Must be a whole number.');
    await box.press('Escape');
    await box.pressSequentially('5\n');
    expect(await page.evaluate("config.get('size')")).toBe(5);
  });

  it('keeps a typed text when a value of several lines arrives', async () => {
    const page = await inMemory('{ notes: v.string() }');
    await field(page, 'Notes').pressSequentially('mine');
    await page.evaluate("config.set('notes', 'a\\nb')");
    expect([await field(page, 'Notes').inputValue(), await focused(page)]).toEqual(['mine', 'Notes']);
    await page.keyboard.press('Escape');
    expect([await field(page, 'Notes').inputValue(), await focused(page)]).toEqual(['a\nb', 'Notes']);
  });

  it('keeps what is typed into an item that changes outside while another is added', async () => {
    const item = 'v.object({ host: v.string(), port: v.integer(), user: v.string() })';
    const page = await inMemory(`{ servers: v.list(${item}, { default: [{ host: 'a', port: 1 }] }) }`);
    await field(page, 'Servers 1: User').pressSequentially('ad');
    await page.evaluate("config.set('servers', [{ host: 'z' }, { host: 'a', port: 2 }])");
    await page.keyboard.type('a\n');
    expect(await page.evaluate("config.get('servers')")).toEqual([{ host: 'z' }, { host: 'a', port: 2, user: 'ada' }]);
  });

  it('lets no key land in another item when the one that is typed into is removed outside', async () => {
    const page = await inMemory("{ tags: v.list(v.string(), { default: ['a', 'b'] }) }");
    await field(page, 'Tags 2').pressSequentially('x');
    await page.evaluate("config.set('tags', ['a'])");
    await page.keyboard.type('y\n');
    expect(await page.evaluate("config.get('tags')")).toEqual(['a']);
  });

  it('tries a refused entry again after an edit of another, so that it never looks taken', async () => {
    const page = await inMemory('{ zoom: v.record(v.number({ max: 5 }), { default: { a: 1, b: 2, c: 3 } }) }');
    await enter(page, 'Zoom 1: Name', 'b');
    await enter(page, 'Zoom 3', '4');
    expect(await partOf(page, 'zoom', 'refusal')).toBe('Each entry needs a name of its own.');
    await field(page, 'Remove Zoom 2').click();
    expect([await page.evaluate("config.get('zoom')"), await partOf(page, 'zoom', 'refusal')]).toEqual([
      { b: 1, c: 4 },
      '',
    ]);
  });

  it('refuses an empty name in a record, and takes __proto__ as any other', async () => {
    const page = await inMemory('{ zoom: v.record(v.number(), { default: { a: 1 } }) }');
    await enter(page, 'Zoom 1: Name', '');
    expect(await partOf(page, 'zoom', 'refusal')).toBe('Each entry needs a name of its own.');
    await enter(page, 'Zoom 1: Name', '__proto__');
    expect(await page.evaluate("JSON.stringify(config.get('zoom'))")).toBe('{"__proto__":1}');
  });

  it("does not store the mask that a program's control hands back", async () => {
    const page = await inMemory("{ token: v.string({ secret: true, default: 'hunter2' }) }");
    await page.evaluate(`void (element.controls = { token(set, title) {
      const input = Object.assign(document.createElement('input'), { ariaLabel: title });
      input.addEventListener('blur', () => set(input.value));
      return { element: input, show: (value) => (input.value = value) };
    } })`);
    await field(page, 'Token').focus();
    await field(page, 'Token').blur();
    expect(await page.evaluate("config.get('token')")).toBe('hunter2');
  });

  it('does not set half a secret while the user is in another window', async () => {
    const page = await inMemory("{ token: v.string({ secret: true, default: 'old' }) }");
    await field(page, 'Token').pressSequentially('new');
    // A headless page never loses the focus. A window that does sends these, and the box stays the active element.
    await field(page, 'Token').dispatchEvent('change');
    await field(page, 'Token').dispatchEvent('blur');
    expect(await page.evaluate("config.get('token')")).toBe('old');
    await page.keyboard.type('er\n');
    expect([await page.evaluate("config.get('token')"), await field(page, 'Token').inputValue()]).toEqual([
      'newer',
      '',
    ]);
  });

  it('keeps what is typed through a render by Svelte, and stops following once it is unmounted', async () => {
    const page = await inMemory('{ size: v.integer() }');
    const source = `<script>let layers = $state([]); globalThis.again = () => (layers = []);</script>
      <varistore-preferences configuration={config} {layers}></varistore-preferences>`;
    const { js, warnings } = compile(source, { name: 'App', fragments: 'tree' });
    const start = `import { mount, unmount } from 'svelte'; element.remove();
      const app = mount(App, { target: document.body }); globalThis.end = () => unmount(app);`;
    await page.evaluate("Object.defineProperty(window, 'trustedTypes', { value: undefined }); 0");
    await page.evaluate(bundle(js.code + start));
    await field(page, 'Size').fill('4');
    await page.evaluate('again()');
    await page.keyboard.type('2\n');
    expect([await page.evaluate("config.get('size')"), warnings]).toEqual([42, []]);
    const box = await field(page, 'Size').elementHandle();
    await page.evaluate("end().then(() => config.set('size', 7))");
    expect(await box!.evaluate((input) => (input as unknown as { value: string }).value)).toBe('42');
  });
});
