// One listener for the process's exit, shared by all managers, and there only while one of them has unsaved changes.
const hooks = new Set<() => void>();

function runHooks(): void {
  for (const hook of [...hooks]) hook();
}

/** Whether the `exit` listeners are running. One that is added now is never called. */
export function isExiting(): boolean {
  // No documented property tells this, and a listener of our own would have to stay for good to know it.
  return (process as { _exiting?: boolean })._exiting === true;
}

/** Returns the function that takes the hook away. */
export function atExit(hook: () => void): () => void {
  if (hooks.size === 0) process.on('exit', runHooks);
  hooks.add(hook);
  return () => {
    if (hooks.delete(hook) && hooks.size === 0) process.off('exit', runHooks);
  };
}

const collected = new FinalizationRegistry<() => void>((remove) => {
  remove();
});

/** The same, for a method that is no reason to keep its object in memory. */
export function atExitWhileAlive(target: { atExit(): void }): () => void {
  const reference = new WeakRef(target);
  const remove = atExit(() => reference.deref()?.atExit());
  collected.register(target, remove, reference);
  return () => {
    collected.unregister(reference);
    remove();
  };
}
