// An XML Schema 1.0 of the profiles that a schema reads, for editors.
// It cannot have a wildcard beside declared elements, so an element has either any children or the declared ones.
import type { Declaration, Inspection } from '../../index.js';
import { refusal } from '../errors.js';
import { type Heading, type Headings, inWords, remarksOn, underRoot } from './about.js';
import { allowedBy } from './allowed.js';
import { escaped, type Lines, xs } from './xsd-markup.js';
import { isScalar, textsOf } from './xsd-values.js';

/** What one name stands for: a variable, a group, or both. */
interface Part {
  declaration?: Declaration;
  heading?: Heading;
  readonly members: Map<string, Part>;
}

type Named = readonly (readonly [name: string, part: Part])[];

const NAME = /^(?!xmlns$)(?!.*[ªµº])[\p{L}_][\p{L}\p{M}\p{Nd}_.·-]*$/u;

/** These may stand in any element that has members. */
const DIRECTIVES = ['add', 'remove', 'clear'];

const VERSION: Declaration = {
  type: 'integer',
  min: 1,
  default: undefined,
  description: 'The version of this file, which tells the migrations that it still needs',
  required: false,
  secret: false,
};

const ANY_ATTRIBUTE = xs('anyAttribute', { processContents: 'skip' });
const MANY = { minOccurs: 0, maxOccurs: 'unbounded' };

function partOf(declaration?: Declaration): Part {
  return { declaration, members: new Map() };
}

function partAt(top: Part, name: string): Part {
  let part = top;
  for (const key of name.split('.')) {
    const member = part.members.get(key) ?? partOf();
    part.members.set(key, member);
    part = member;
  }
  return part;
}

function put(top: Part, name: string, declaration: Declaration): void {
  partAt(top, name).declaration = declaration;
}

/** Each member by its key, and all below it by their dotted keys, which a file may use too. */
function below({ members }: Part): Named {
  return [...members].flatMap(([key, member]) => [
    [key, member] as const,
    ...below(member).map(([rest, part]) => [`${key}.${rest}`, part] as const),
  ]);
}

function fieldsOf({ fields = {} }: Declaration): Named {
  const object = partOf();
  for (const [name, field] of Object.entries(fields)) put(object, name, field);
  return below(object);
}

/** The tags under which items are checked: the declared one, `item`, and `server` in `servers`. */
function itemTags(name: string, { element }: Declaration): string[] {
  const key = name.slice(name.lastIndexOf('.') + 1);
  const singulars = [key.replace(/ies$/, 'y'), key.replace(/(?<=s|x|ch|sh)es$/, ''), key.replace(/s$/, '')];
  return [...new Set([element ?? 'item', 'item', singulars.find((singular) => singular !== key) ?? 'item'])];
}

/** The children that a part may have, or `undefined` if they may be any. */
function childrenOf(name: string, part: Part): Named | undefined {
  const { declaration } = part;
  if (!declaration || isScalar(declaration)) return below(part);
  if (declaration.type === 'object') return [...fieldsOf(declaration), ...below(part)];
  const item = declaration.type === 'list' ? declaration.item : undefined;
  if (!item || (item.type !== 'object' && !textsOf(item))) return undefined;
  // Where the list's element is repeated, each is an item, and has the fields.
  const items = itemTags(name, declaration).map((tag) => [tag, partOf(item)] as const);
  return [...items, ...fieldsOf(item), ...below(part)];
}

function annotation(texts: readonly string[]): Lines {
  const lines = texts.map((text) => `<xs:documentation>${escaped(text)}</xs:documentation>`);
  return lines.length > 0 ? xs('annotation', {}, lines) : [];
}

function documentation({ declaration, heading }: Pick<Part, 'declaration' | 'heading'>): Lines {
  if (!declaration) return annotation(heading ? [inWords(heading)] : []);
  const { secret, default: initial } = declaration;
  const isShown = !secret && ['string', 'number', 'boolean'].includes(typeof initial);
  const facts = allowedBy(declaration) + (isShown ? `, default ${JSON.stringify(initial)}` : '');
  const about = inWords(declaration);
  return annotation([about ? `${about} (${facts})` : facts, ...remarksOn(declaration)]);
}

class Types {
  readonly definitions: Lines[] = [];
  /** By content, so that equal types are printed once. */
  readonly #names = new Map<string, string>();
  readonly #ofPart = new Map<Part, string>();

  element(name: string, part: Part): Lines {
    const type = this.#ofPart.get(part) ?? this.#typeOf(name, part);
    this.#ofPart.set(part, type);
    return xs('element', { name, type, nillable: true }, documentation(part));
  }

  #define(tag: 'simpleType' | 'complexType', mixed: true | undefined, ...content: readonly Lines[]): string {
    const key = content.flat().join('');
    const known = this.#names.get(key);
    if (known) return known;
    const name = `${tag === 'simpleType' ? 'text' : 'element'}${this.#names.size + 1}`;
    this.#names.set(key, name);
    this.definitions.push(xs(tag, { name, mixed }, ...content));
    return name;
  }

  #textOf(declaration: Declaration): string {
    const texts = textsOf(declaration);
    return texts ? this.#define('simpleType', undefined, xs('union', {}, ...texts)) : 'xs:string';
  }

  #open(): string {
    const any = xs('sequence', {}, xs('any', { processContents: 'skip', ...MANY }));
    return this.#define('complexType', true, any, ANY_ATTRIBUTE);
  }

  #typeOf(name: string, part: Part): string {
    const { declaration, members } = part;
    if (declaration && isScalar(declaration) && members.size === 0) {
      const extension = xs('extension', { base: this.#textOf(declaration) }, ANY_ATTRIBUTE);
      return this.#define('complexType', undefined, xs('simpleContent', {}, extension));
    }
    const children = childrenOf(name, part)?.filter(([key]) => NAME.test(key));
    return children ? this.#withChildren(children) : this.#open();
  }

  #withChildren(children: Named): string {
    // A name that has two meanings here is not checked.
    const parts = new Map<string, Part | undefined>();
    for (const [name, part] of children) parts.set(name, parts.has(name) ? undefined : part);
    const attributes = [...parts].flatMap(([name, part]) => {
      const declaration = part?.declaration;
      if (!declaration || !isScalar(declaration)) return [];
      return [xs('attribute', { name, type: this.#textOf(declaration) }, documentation({ declaration }))];
    });
    for (const name of DIRECTIVES) parts.set(name, undefined);
    const elements = [...parts].map(([name, part]) =>
      part ? this.element(name, part) : xs('element', { name, type: this.#open(), nillable: true }),
    );
    const foreign = xs('any', { namespace: '##other', processContents: 'skip' });
    const choice = xs('choice', MANY, elements.flat(), foreign);
    return this.#define('complexType', true, choice, attributes.flat(), ANY_ATTRIBUTE);
  }
}

/** The defaults must be data. Throws unless all the names can stand under one root element. */
export function xsdOf(
  variables: readonly Inspection[],
  root: string | undefined,
  headings: Headings = new Map(),
): string {
  const document = partOf();
  for (const variable of variables)
    put(document, root === undefined ? variable.name : `${root}.${variable.name}`, variable);
  const [[name, top] = [root ?? '', partOf()], other] = document.members;
  const advice = 'put the schema in one group, or give --root';
  if (other)
    throw refusal(
      'invalid-schema',
      `XML has one root element, so it cannot hold both ${name} and ${other[0]}; ${advice}`,
    );
  if (!NAME.test(name)) throw refusal('invalid-schema', `"${name}" cannot be the name of the root element; ${advice}`);
  put(document, `${root ?? name}.varistoreVersion`, VERSION);
  for (const [group, heading] of underRoot(headings, root))
    (group === '' ? document : partAt(document, group)).heading = heading;
  const types = new Types();
  const element = types.element(name, top);
  const schema = xs(
    'schema',
    { 'xmlns:xs': 'http://www.w3.org/2001/XMLSchema' },
    documentation(document),
    element,
    types.definitions.flat(),
  );
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...schema, ''].join('\n');
}
