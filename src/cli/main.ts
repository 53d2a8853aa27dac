#!/usr/bin/env node
// The `varistore` command.
import { VERSION } from '../model/version.js';
import { run } from './program.js';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`varistore: the output cannot be written: ${error.message}\n`);
  process.exit(1);
});
// There is nowhere left to tell of it, and the exit code must still be the command's.
process.stderr.on('error', () => undefined);

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((done) => {
    // Bun calls back an empty write at once. Node's `end` would shut a socket that the next command still writes to.
    if (process.versions.bun) stream.end(() => done(undefined));
    else stream.write('', done);
  });
}

// No top-level await, which a CommonJS bundle could not hold.
void run(process.argv.slice(2), VERSION).then(async (code) => {
  // A schema's module may have left a timer or a connection open.
  await Promise.all([process.stdout, process.stderr].map(drained));
  process.exit(code);
});
