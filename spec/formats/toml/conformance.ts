// TOML's part in the suite that every format must pass.
import { toml } from 'varistore';

export const tomlConformance = {
  name: 'toml',
  format: toml(),
  mayRefuse: () => false,
  document: ({ end, indent, comment, last }: { end: string; indent: string; comment: boolean; last: boolean }) =>
    [
      ...(comment ? ['# kept'] : []),
      '[App.G]',
      `${indent}p='x'`,
      '# kept',
      'two = """2"""',
      'empty = ""',
      '',
      '[App]',
      `${indent}one = 1 # kept`,
      `${indent}S = { k = "3" }`,
    ].join(end) + (last ? end : ''),
};
