// From the client's errors to problems.
import { messageOf, problem, type Problem, warning } from '../../model/problem.js';

/** Whether the server itself said no, as in `NOPERM …`, for another reason than that it is busy or starting. */
function isRefusal(cause: unknown): boolean {
  return /^(?!LOADING|BUSY|MASTERDOWN)[A-Z]{3,} /.test(messageOf(cause));
}

function isWrongType(cause: unknown): boolean {
  return messageOf(cause).includes('WRONGTYPE');
}

/** Always the same words, so that an outage is reported once however its cause varies. */
function outage(cause: unknown): Problem {
  return problem('disconnected', 'Redis cannot be reached, so the last good values stand', { cause });
}

export function readTrouble(cause: unknown): Problem {
  if (isWrongType(cause)) return problem('malformed-profile', 'the key holds something other than a hash', { cause });
  if (isRefusal(cause)) return problem('unreadable-profile', `Redis refuses the read: ${messageOf(cause)}`, { cause });
  return outage(cause);
}

export function openTrouble(cause: unknown): Problem {
  if (isRefusal(cause)) return readTrouble(cause);
  return problem('disconnected', `Redis cannot be reached: ${messageOf(cause)}`, { cause });
}

export function subscriptionTrouble(cause: unknown): Problem {
  if (!isRefusal(cause)) return outage(cause);
  return warning('watch-failed', `Redis refuses the subscription, so it is polled: ${messageOf(cause)}`, { cause });
}

export function saveTrouble(cause: unknown): Problem {
  if (isWrongType(cause)) return readTrouble(cause);
  const lead = isRefusal(cause) ? 'Redis refuses the save' : 'Redis did not confirm the save';
  return problem('save-failed', `${lead}: ${messageOf(cause)}`, { cause });
}

export function lossTrouble(): Problem {
  const text =
    'Redis has lost values of this profile; the last good ones stand, and the next save from here writes them back';
  return problem('missing-profile', text);
}
