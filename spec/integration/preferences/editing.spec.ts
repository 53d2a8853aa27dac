// The element in Chromium, on a mirror of a real manager with real files.
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { file, open, readJson } from '../../support/files.js';
import {
  enter,
  field,
  focused,
  mirrorInPage,
  partOf,
  schemaFrom,
  titles,
  useChromium,
} from '../../support/preferences.js';

useChromium();

async function editing(source: string, contents: object[], access?: object) {
  const paths = contents.map((content, at) => file(`layer${at}.json`, JSON.stringify(content)));
  const { config, manager } = open({ schema: schemaFrom(source), profiles: paths, autosave: true });
  const saved = (at = 0) => readJson(paths[at]!);
  const rewrite = (content: object) => {
    writeFileSync(paths[0]!, JSON.stringify(content));
    manager.reload();
  };
  return { ...(await mirrorInPage(config as never, source, access)), config, paths, saved, rewrite };
}

describe('editing in the preferences', () => {
  it('saves each type, and says in plain words what it refuses', async () => {
    const { page, saved } = await editing(
      `({ App: {
        level: v.enum([1, 2], { default: 1, labels: { 2: 'High' } }),
        even: v.integer({ default: 0, check: (n) => (n % 2 ? 'must be even' : undefined) }),
        limit: v.nullable(v.number(), { default: 3 }),
        home: v.custom({ parse: (text) => new URL(text), format: String }),
        pair: v.tuple([v.integer(), v.string()]),
        notes: v.string({ default: 'a\\nb', restart: true }),
      } })`,
      [{}],
    );
    await field(page, 'Level').selectOption({ label: 'High' });
    await field(page, 'Limit: none').check();
    await enter(page, 'Even', '3');
    await enter(page, 'Pair', '[1,');
    await enter(page, 'Home', 'nowhere');
    const refusals = () => page.locator('[part=refusal]:not(:empty)').allTextContents();
    expect(await refusals()).toEqual([
      'Must be even.',
      expect.stringContaining('Invalid URL'),
      'This is not valid JSON.',
    ]);
    await enter(page, 'Even', '4');
    await enter(page, 'Pair', '[1, "a"]');
    await enter(page, 'Home', 'app://home/');
    expect([await field(page, 'Notes').inputValue(), await partOf(page, 'App.notes', 'restart')]).toEqual(['a\nb', '']);
    await enter(page, 'Notes', 'a\nc');
    const App = { level: 2, limit: null, even: 4, pair: [1, 'a'], home: 'app://home/', notes: 'a\nc' };
    await expect.poll(saved).toEqual({ App });
    expect([await refusals(), await partOf(page, 'App.notes', 'restart')]).toEqual([[], 'Needs a restart']);
  });

  it('keeps undeclared fields with their items through edits, moves and removals', async () => {
    const items = ['a', 'b', 'c'].map((host) => ({ host, note: host }));
    const source = '({ servers: v.list(v.object({ host: v.string({ min: 1, required: true }) })) })';
    const { page, saved } = await editing(source, [{ servers: items }]);
    await enter(page, 'Servers 1: Host', 'z');
    await field(page, 'Move Servers 1 down').press('Enter');
    await page.keyboard.press('Enter');
    expect(await focused(page)).toBe('Move Servers 3 down');
    await field(page, 'Remove Servers 1').click();
    await field(page, 'Add to Servers').click();
    await page.keyboard.type('new\n');
    await expect.poll(saved).toEqual({ servers: [items[2], { host: 'z', note: 'a' }, { host: 'new' }] });
    await enter(page, 'Servers 3: Host', '');
    expect(await partOf(page, 'servers', 'refusal')).toBe('Host must have at least 1 character.');
  });

  it("adds, renames and removes a record's entries", async () => {
    const { page, saved } = await editing('({ zoom: v.record(v.number()) })', [{ zoom: { 'a.org': 1, b: 2 } }]);
    await field(page, 'Add to Zoom').click();
    await page.keyboard.type('b');
    await enter(page, 'Zoom 3', '3');
    expect(await partOf(page, 'zoom', 'refusal')).toBe('Each entry needs a name of its own.');
    await enter(page, 'Zoom 3: Name', 'c');
    await enter(page, 'Zoom 1: Name', 'd.org');
    await field(page, 'Remove Zoom 2').click();
    await expect.poll(saved).toEqual({ zoom: { 'd.org': 1, c: 3 } });
  });

  it('writes only the member that was edited, and cannot remove one of a lower layer', async () => {
    const source = `({
      colours: v.record(v.string(), { merge: true, default: { sky: 'blue', sea: 'green' } }),
      hosts: v.list(v.object({ id: v.string(), ports: v.list(v.integer()) }), { key: 'id' }),
    })`;
    const { page, saved } = await editing(source, [{ hosts: [{ id: 'a', note: 'kept' }] }]);
    await enter(page, 'Colours 1', 'grey');
    await field(page, 'Remove Colours 2').click();
    expect(await partOf(page, 'colours', 'refusal')).toContain('cannot be removed here');
    await field(page, 'Add to Hosts 1: Ports').click();
    await page.keyboard.type('22\n');
    await field(page, 'Add to Hosts').click();
    await page.keyboard.type('a\n');
    expect(await partOf(page, 'hosts', 'refusal')).toBe('This has the same id as an earlier item.');
    await field(page, 'Add to Hosts 2: Ports').click();
    await page.keyboard.type('80\n');
    await enter(page, 'Hosts 2: Id', 'b');
    const hosts = [
      { id: 'a', note: 'kept', ports: [22] },
      { id: 'b', ports: [80] },
    ];
    await expect.poll(saved).toEqual({ colours: { sky: 'grey' }, hosts });
    expect(await page.locator('[data-name=hosts] [part~=input]').count()).toBe(4);
  });

  it("words a group's check, and a secret's refusal, without names or values", async () => {
    const source = `({ App: {
      Range: v.group({ low: v.integer({ default: 0 }) }, { check: ({ low }) => (low > 5 ? 'low is above 5' : undefined) }),
      pin: v.string({ secret: true, pattern: /^[0-9]+$/ }),
      must: v.integer({ default: 1 }),
    } })`;
    const { page } = await editing(source, [{}], { read: ['', 'App.pin'], write: ['', 'App.pin'] });
    await enter(page, 'Low', '9');
    await enter(page, 'Pin', 'abc');
    await enter(page, 'Must', '1.5');
    const refusals = ['Must match the pattern /^[0-9]+$/', 'Must be a whole number.', 'Low is above 5.'];
    expect(await page.locator('[part=refusal]').allTextContents()).toEqual(refusals);
  });

  it('takes outside changes and plugins without taking the focus or what is typed', async () => {
    const source = '({ App: { name: v.string(), tags: v.list(v.object({ id: v.string() })) } })';
    const { page, saved, rewrite } = await editing(source, [{ App: { tags: [{ id: 'x' }] } }]);
    await field(page, 'Tags 1: Id').fill('typing');
    rewrite({ App: { name: 'Ada', tags: [{ id: 'first' }, { id: 'x' }] } });
    await expect.poll(() => field(page, 'Name').inputValue()).toBe('Ada');
    await page.evaluate(`globalThis.plugin = new AbortController();
      void config.extend({ App: { Git: { depth: v.integer() } } }, { signal: plugin.signal })`);
    expect(await titles(page)).toEqual(['Name', 'Tags', 'Depth']);
    await page.evaluate('plugin.abort()');
    expect([await titles(page), await focused(page)]).toEqual([['Name', 'Tags'], 'Tags 2: Id']);
    await page.keyboard.type(' on\n');
    await expect.poll(() => saved().App.tags).toEqual([{ id: 'first' }, { id: 'typing on' }]);
  });

  it('edits and resets the chosen layer, and says when a higher one wins', async () => {
    const { page, paths, saved } = await editing('({ size: v.integer({ default: 1 }) })', [{}, { size: 3 }]);
    await page.evaluate(`element.layers = ${JSON.stringify([paths[0], { profile: paths[1], title: 'Workspace' }])}`);
    const shown = async () => [await field(page, 'Size').inputValue(), await partOf(page, 'size', 'overridden')];
    expect(await shown()).toEqual(['1', 'Overridden by Workspace']);
    await enter(page, 'Size', '2');
    await expect.poll(saved).toEqual({ size: 2 });
    expect(await shown()).toEqual(['2', 'Overridden by Workspace']);
    await page.getByRole('radio', { name: 'Workspace' }).check();
    expect(await shown()).toEqual(['3', '']);
    await field(page, 'Reset Size').click();
    await expect.poll(() => saved(1)).toEqual({});
    expect([await shown(), await partOf(page, 'size', 'source')]).toEqual([['2', ''], 'From layer0.json']);
  });

  it('never shows a secret, and greys out what the mirror may not write', async () => {
    const source = '({ token: v.string({ secret: true }), name: v.string() })';
    const access = { read: ['', 'token'], write: ['token'] };
    const { page, saved, stop } = await editing(source, [{ token: 'hunter2' }], access);
    expect(await page.evaluate('element.shadowRoot.innerHTML')).not.toContain('hunter2');
    expect([await field(page, 'Token').inputValue(), await field(page, 'Name').isDisabled()]).toEqual(['', true]);
    await enter(page, 'Token', 'other');
    await expect.poll(saved).toEqual({ token: 'other' });
    expect(await field(page, 'Token').inputValue()).toBe('');
    stop();
    await expect.poll(() => field(page, 'Token').isDisabled()).toBe(true);
  });

  it("shows the host's later refusal, and the value that stands", async () => {
    const { config } = open({
      schema: schemaFrom('({ App: { size: v.integer({ default: 1, max: 5 }) } })'),
      profiles: [],
    });
    const { page } = await mirrorInPage(config as never, '({ App: { size: v.integer({ default: 1 }) } })');
    await enter(page, 'Size', '9');
    await expect.poll(() => partOf(page, 'App.size', 'refusal')).toBe('Must be a whole number of at most 5.');
    expect(await field(page, 'Size').inputValue()).toBe('1');
  });

  it('keeps undeclared fields with an item whose key is changed, also in a lower layer and inside a record', async () => {
    const list = "v.list(v.object({ host: v.string(), port: v.integer({ default: 22 }) }), { key: 'host' })";
    const content = (host: string) => ({ servers: [{ host, note: 1 }], sites: { x: [{ host, note: 2 }] } });
    const { page, paths, saved } = await editing(`({ servers: ${list}, sites: v.record(${list}) })`, [
      content('a'),
      {},
    ]);
    await page.evaluate(`element.layers = ${JSON.stringify(paths)}`);
    await enter(page, 'Servers 1: Host', 'b');
    await enter(page, 'Sites 1 1: Host', 'b');
    await expect.poll(saved).toEqual(content('b'));
  });

  it('keeps the chosen layer, the search and the focus when the words change', async () => {
    const { page, paths, saved } = await editing('({ size: v.integer(), name: v.string() })', [{}, {}]);
    await page.evaluate(`element.layers = ${JSON.stringify(paths)}`);
    await page.getByRole('radio').last().check();
    await page.getByRole('searchbox').fill('size');
    await field(page, 'Size').focus();
    await page.evaluate("element.words = { search: 'Suchen' }");
    expect([await titles(page), await focused(page)]).toEqual([['Size'], 'Size']);
    await page.keyboard.type('2\n');
    await expect.poll(() => [saved(0), saved(1)]).toEqual([{}, { size: 2 }]);
  });
});
