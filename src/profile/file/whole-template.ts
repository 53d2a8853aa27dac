// The template of a file that is one variable. Even an empty object would set it, so all of it stands in comments.
function linesOf(text: string): string[] {
  return text.split('\n').filter((line) => line.trim() !== '');
}

function inXml(note: string, example: string, emptyRoot: string): string {
  // Without the declaration and the root's own tags.
  const members = linesOf(example).slice(2, -1);
  const comments = [note.replace(/-(?=-)/g, '- '), ...members.map((line) => line.replaceAll('--', '-&#45;'))];
  const lines = linesOf(emptyRoot);
  lines.splice(-1, 0, ...comments.map((comment) => `  <!-- ${comment.trim()} -->`));
  return `${lines.join('\n')}\n`;
}

/** What a template is made of. */
interface Parts {
  readonly note: string;
  /** A file that sets the default. */
  readonly example: string;
  /** The format's template of no variables. */
  readonly empty: string;
}

/** Gives `undefined` for a format whose comments are not known. */
export function wholeTemplate(formatId: string | undefined, { note, example, empty }: Parts): string | undefined {
  const commented = (mark: string): string => [note, ...linesOf(example)].map((line) => `${mark} ${line}\n`).join('');
  if (formatId === 'json') return commented('//');
  if (formatId === 'yaml' || formatId === 'toml' || formatId?.startsWith('dotenv')) return commented('#');
  // The id of another program's format starts with its comment mark.
  if (formatId && /^[#;] /.test(formatId)) return commented(formatId.charAt(0));
  if (formatId?.startsWith('ini')) return commented(';');
  return formatId?.startsWith('xml') && empty !== '' ? inXml(note, example, empty) : undefined;
}
