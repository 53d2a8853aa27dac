// Who holds a lock, in a form that fits a file name, and whether that process is known to be gone.
import fs from 'node:fs';
import { attempt, hasCode } from '../system-errors.js';

/** A short hash (FNV-1a). It only tells names apart, and spares loading `node:crypto`. */
export function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

let machine: string | undefined;

/** Stands for the set of processes whose ids mean the same to us: one boot of one machine, or one container. */
function thisMachine(): string {
  machine ??= shortHash(
    [
      process.getBuiltinModule('node:os').hostname(),
      attempt(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')),
      attempt(() => fs.readlinkSync('/proc/self/ns/pid')),
    ].join(),
  );
  return machine;
}

/** A new name each time, so that two threads of one process are two owners. */
export function newOwner(): string {
  return `${thisMachine()}-${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

export function isGone(owner: string): boolean {
  const [where, pid] = owner.split('-');
  if (where !== thisMachine() || !/^[1-9]\d*$/.test(pid ?? '')) return false;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    return hasCode(error, 'ESRCH');
  }
  // A process that was killed still answers until its parent has collected it.
  return /\) Z [^)]*$/.test(attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '');
}
