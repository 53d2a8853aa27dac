// What is stored and what is published. docs/redis.md describes it, and every later version must read it.
import { fromJson, isList, isRecord } from '../../model/data.js';

export const REVISION_FIELD = 'varistoreRevision';

/** The history of a hash that was not begun by a save. */
const BY_HAND = 'manual';

export type Field = readonly [name: string, text: string];

/** Stored as `history:count:token`. The token tells apart saves with the same count, as after a failover. */
export interface Revision {
  /** As stored. It is empty where the hash has none. */
  readonly text: string;
  /** Drawn when a save creates the hash, so it changes only if the hash was lost. It is empty where there is no hash. */
  readonly history: string;
  readonly count: number;
}

export interface Snapshot {
  readonly revision: Revision;
  readonly fields: Map<string, string>;
}

export interface Edit {
  readonly set: readonly Field[];
  readonly remove: readonly string[];
}

/** A field that an edit was worked out from, with its text, or false if there was none. */
export type Expected = readonly [name: string, text: string | false];

/** One save, as it is published: `from to edit`. */
export interface Step extends Edit {
  readonly from: string;
  readonly to: Revision;
}

/** Values that Redis has lost, with the last revision that had them. */
export interface Loss {
  readonly revision: Revision;
  readonly fields: readonly Field[];
}

const NO_HASH: Revision = { text: '', history: '', count: 0 };

/** The revision of a hash that exists. */
export function revisionOf(text: string): Revision {
  const [, history, count] = /^(\w+):(\d{1,14}):\w+$/.exec(text) ?? [];
  if (history === undefined) return { text: '', history: BY_HAND, count: 0 };
  return { text, history, count: Number(count) };
}

/** Takes names and texts in turn, as HGETALL gives them. */
export function snapshotOf(words: readonly string[]): Snapshot {
  const fields = new Map<string, string>();
  for (let at = 0; at < words.length; at += 2) fields.set(words[at] ?? '', words[at + 1] ?? '');
  const revision = fields.size > 0 ? revisionOf(fields.get(REVISION_FIELD) ?? '') : NO_HASH;
  fields.delete(REVISION_FIELD);
  return { revision, fields };
}

/** Anyone may publish on the channel. What is not a step only says that something has changed. */
export function stepOf(message: string): Step | undefined {
  const [, from, to = '', json = ''] = /^(\S+) (\S+) (.*)$/s.exec(message) ?? [];
  const edit = fromJson(json);
  if (from === undefined || !isRecord(edit)) return undefined;
  const { set, remove } = edit;
  const isTexts = (texts: unknown): texts is readonly string[] =>
    isList(texts) && texts.every((text) => typeof text === 'string');
  const isFields = (fields: unknown): fields is readonly Field[] =>
    isList(fields) && fields.every((field) => isTexts(field) && field.length === 2);
  return isFields(set) && isTexts(remove) ? { from, to: revisionOf(to), set, remove } : undefined;
}

// A save into a hash that was lost without the saver's knowledge would leave a hash with only that save in it, so it
// is turned down. So is one that was worked out from a field which has changed since.
// A failed PUBLISH is ignored: a script has no rollback, and the save is stored by then.
const SAVE = `
local key, known, knownHistory, knownCount, token, edit, expected, loss = KEYS[1], unpack(ARGV)
local from = redis.call('HGET', key, '${REVISION_FIELD}') or ''
local history, count = string.match(from, '^([%w_]+):(%d+):[%w_]+$')
if not history or #count > 14 then
  from, history, count = '', redis.call('HLEN', key) > 0 and '${BY_HAND}' or '', 0
end
count = tonumber(count)
if knownHistory ~= '' and (history ~= knownHistory or count < tonumber(knownCount)) then
  return { 'refused', redis.call('HGETALL', key) }
end
for _, field in ipairs(cjson.decode(expected)) do
  local text = redis.call('HGET', key, field[1])
  if text ~= field[2] and (text or not loss) then return { 'refused', redis.call('HGETALL', key) } end
end
if history == '' then history = token end
if loss then
  loss = cjson.decode(loss)
  for _, field in ipairs(loss.fields) do redis.call('HSETNX', key, field[1], field[2]) end
  from, history, count = '', loss.revision.history, math.max(count, loss.revision.count)
end
local to = string.format('%s:%.0f:%s', history, count + 1, token)
local changes = cjson.decode(edit)
redis.call('HSET', key, '${REVISION_FIELD}', to)
for _, field in ipairs(changes.set) do redis.call('HSET', key, field[1], field[2]) end
for _, name in ipairs(changes.remove) do redis.call('HDEL', key, name) end
redis.pcall('PUBLISH', key, from == '' and 'reload' or from .. ' ' .. to .. ' ' .. edit)
return { 'stored', from ~= '' and from == known and to or redis.call('HGETALL', key) }`;

export function saveCommand(
  key: string,
  known: Revision,
  edit: Edit,
  expected: readonly Expected[],
  loss: Loss | undefined,
): string[] {
  const token = Math.random().toString(36).slice(2).padEnd(8, '0');
  const texts = [edit, expected, ...(loss ? [loss] : [])].map((part) => JSON.stringify(part));
  return ['EVAL', SAVE, '1', key, known.text, known.history, String(known.count), token, ...texts];
}

/** What the script answers: the new revision if the save follows directly on the known one, else the whole hash. */
export function outcomeOf(reply: unknown): { readonly stored: boolean; readonly now: Revision | Snapshot } {
  const [verdict, now] = reply as [string, string | string[]];
  return { stored: verdict === 'stored', now: typeof now === 'string' ? revisionOf(now) : snapshotOf(now) };
}
