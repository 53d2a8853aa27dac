import { ConfigError, type Problem, type ProblemCode } from '../index.js';

/** The command line itself is wrong. */
export class UsageError extends Error {}

export function refusal(code: ProblemCode, message: string, name?: string, details?: Problem['details']): ConfigError {
  return new ConfigError({ code, severity: 'error', message, name, details });
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
