import { yaml } from 'varistore';

/** YAML's part in the conformance suite. It allows no tabs, so those stand for a wider indentation. */
export function yamlConformance(lines) {
  return {
    name: 'yaml',
    format: yaml(),
    mayRefuse: () => false,
    document(layout) {
      const step = layout.indent === '\t' ? '    ' : layout.indent || ' ';
      const inner = ['one: 1 # kept', 'G:', `${step}p: 'x'`, `${step}two: |-`, `${step}${step}2`, `${step}empty: ""`];
      const all = [...inner, '# kept', 'S: { k: "3" }'].map((line) => step + line);
      return lines([layout.comment && '# kept', 'App:', ...all], layout);
    },
  };
}
