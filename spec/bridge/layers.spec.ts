import { writeFileSync } from 'node:fs';
import { fileProfile } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, thrownBy } from '../support/files.js';
import { heardBy, mirrorOf, schema } from '../support/wires.js';

const sized = (size: number) => `{ "Look": { "size": ${size} } }\n`;

async function layered() {
  const [system, user, policy] = [file('system.json', sized(5)), file('user.json', sized(6)), file('policy.json')];
  const { manager, config } = open({ schema, profiles: [system, user, fileProfile(policy, { locked: true })] });
  const onSync = vi.fn();
  return { manager, system, user, policy, onSync, ...(await mirrorOf(config, schema, { write: [''] }, { onSync })) };
}

describe("a mirror of a manager's configuration", () => {
  it('inspects as the host does', async () => {
    const { host, mirror, user } = await layered();
    expect(mirror.inspect('Look.size')).toEqual(host.inspect('Look.size'));
    expect(mirror.inspect('Look.size').layers.at(-1)).toMatchObject({ source: user, value: 6, line: 1 });
  });

  it('has its sets saved by the host, but not those for this run only', async () => {
    const { manager, mirror, user, settle } = await layered();
    mirror.batch(() => {
      mirror.set('Look.size', 7);
      mirror.set('Look.size', 8, { persist: false });
    });
    mirror.set('Look.theme', 'dark', { persist: false });
    settle();
    await manager.save();
    settle();
    expect(read(user)).toBe(sized(7));
    expect(mirror.section('Look').value).toMatchObject({ size: 8, theme: 'dark' });
  });

  it('resets at once to the layer below the writable profile, without passing the default', async () => {
    const { manager, mirror, system, user, settle } = await layered();
    const heard = heardBy(mirror.find('Look.size'));
    mirror.reset('Look.size');
    expect(mirror.inspect('Look.size')).toMatchObject({ value: 5, source: system });
    settle();
    await manager.save();
    settle();
    expect(heard).toEqual([5]);
    expect(read(user)).not.toContain('size');
  });

  it('learns of a lock that changes no value, and then refuses sets itself', async () => {
    const { manager, mirror, policy, settle, onSync } = await layered();
    const heard = heardBy(mirror.find('Look.size'));
    writeFileSync(policy, sized(6));
    manager.reload();
    settle();
    expect(onSync).toHaveBeenCalledOnce();
    mirror.reset('Look.size');
    expect(mirror.inspect('Look.size')).toMatchObject({ value: 6, source: policy, locked: true });
    expect(thrownBy(() => mirror.set('Look.size', 7)).problems).toMatchObject([{ code: 'locked', profile: policy }]);
    expect(heard).toEqual([]);
  });

  it('rolls back a set that a new lock has overtaken', async () => {
    const { manager, mirror, policy, settle, reported } = await layered();
    const heard = heardBy(mirror.find('Look.size'));
    mirror.set('Look.size', 7);
    writeFileSync(policy, sized(9));
    manager.reload();
    settle();
    expect(heard).toEqual([7, 9]);
    expect(reported).toMatchObject([{ code: 'locked', name: 'Look.size' }]);
  });

  it('follows a revert and a switch of profiles, and is sent nothing for a reload that finds no news', async () => {
    const { manager, host, mirror, far, settle } = await layered();
    const heard = heardBy(mirror.find('Look.size'));
    host.set('Look.size', 7);
    manager.revert();
    manager.use([file('other.json', sized(8))]);
    settle();
    manager.reload();
    expect([heard, far.inbox]).toEqual([[7, 6, 8], []]);
  });
});
