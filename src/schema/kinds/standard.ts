import { type Data, frozenCopy, isList, isScalar, isThenable, mapRecord, sameData } from '../../model/data.js';
import { failure } from '../../model/problem.js';
import { CHECK, foreign, refuse, REQUIRED, STORABLE } from '../refusal.js';
import type { Kind } from '../type.js';

/** A validator that follows Standard Schema, as those of zod and valibot do. */
export interface StandardSchema<Output = unknown> {
  /** The interface that Standard Schema prescribes. */
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

function keysOf({ path = [] }: Issue): string[] {
  return path.map((step) => String(typeof step === 'object' ? step.key : step));
}

function describe(issue: Issue): string {
  return issue.path?.length ? `${keysOf(issue).join('.')}: ${issue.message}` : issue.message;
}

function convertAt(data: Data, [key, ...rest]: readonly string[], convert: (text: string) => Data): Data {
  if (isScalar(data)) return typeof data === 'string' && key === undefined ? convert(data) : data;
  const inner = (part: Data, at: string | number): Data => (String(at) === key ? convertAt(part, rest, convert) : part);
  return isList(data) ? data.map(inner) : mapRecord(data, inner);
}

function encode(value: unknown): Data {
  return foreign('cannot be stored, as JSON cannot hold it', () => JSON.parse(JSON.stringify(value)) as Data, STORABLE);
}

export function standardKind(schema: StandardSchema): Kind {
  const standard = (schema as Partial<StandardSchema> | undefined)?.['~standard'];
  if (!standard) throw failure('invalid-schema', 'v.standard needs a Standard Schema validator');
  if ((schema as { async?: unknown }).async === true) {
    throw failure('invalid-schema', 'v.standard cannot take an asynchronous validator: values are read synchronously');
  }
  const validate = (input: unknown, reason: string, broken = CHECK): unknown => {
    const result = foreign(reason, () => standard.validate(input), broken) as {
      value?: unknown;
      issues?: readonly Issue[];
    };
    if (isThenable(result)) {
      result.then(undefined, () => undefined);
      refuse('has an asynchronous validator, and values are read synchronously', CHECK);
    }
    if (result.issues) refuse(reason, broken, { quote: result.issues.map(describe).join('; ') });
    return result.value === undefined ? refuse('must be given', REQUIRED) : result.value;
  };
  return {
    type: 'standard',
    expected: 'what its validator takes',
    accept(value) {
      const output = validate(value, 'was refused by its validator');
      const unstable = 'would change when it is read back, as its validator transforms its own output';
      const again = validate(encode(output), unstable, STORABLE);
      const stable = typeof again === typeof output && sameData(encode(again), encode(output));
      return stable ? frozenCopy(again) : refuse(unstable, STORABLE);
    },
    retype(data, convert) {
      const { issues = [] } = foreign('was refused by its validator', () => standard.validate(data)) as {
        issues?: readonly Issue[];
      };
      return issues.reduce((all, issue) => convertAt(all, keysOf(issue), convert), data);
    },
    encode,
  };
}
