import { type AST, RegExpParser, visitRegExpAST } from '@eslint-community/regexpp';
import { BoundedMap, cached } from '../util/memo.ts';

export const WORD = /\w/;
export const LINE_BREAK = /[\n\r\u2028\u2029]/;

export type CharNode = AST.Character | AST.CharacterSet | AST.CharacterClass | AST.ExpressionCharacterClass;

/** The part of a pattern that matches one character. JavaScript's own engine decides which. */
export interface Atom {
  readonly regex: RegExp;
  /** Code points at which membership may change. */
  readonly edges: readonly number[];
  /** Whether the pattern asks for characters beyond ASCII by name. */
  readonly exotic: boolean;
}

export interface Parsed {
  readonly regex: RegExp;
  readonly alternatives: readonly AST.Alternative[];
  readonly unicode: boolean;
  /** Whether it can match only at the start of a text. */
  readonly anchored: boolean;
  readonly lookarounds: boolean;
  readonly backreferences: boolean;
  /** Whether `edges` misses some changes of membership, as it does for Unicode properties. */
  readonly inexact: boolean;
  /** Whether it names a character beyond ASCII. */
  readonly beyondAscii: boolean;
  readonly atoms: ReadonlyMap<AST.Node, Atom>;
}

const parsed = new BoundedMap<string, Parsed>(1000);
const atoms = new BoundedMap<string, Atom>(5000);

export function parse(regex: RegExp): Parsed {
  return cached(parsed, String(regex), () => {
    const unicode = /[uv]/.test(regex.flags);
    const flags = regex.flags.replace(/[^isuv]/g, '');
    const { pattern } = new RegExpParser().parseLiteral(String(regex));
    const found = new Map<AST.Node, Atom>();
    let lookarounds = false;
    let backreferences = false;
    const addAtom = (node: CharNode): void => {
      if (node.parent.type === 'Alternative' || node.parent.type === 'Quantifier') found.set(node, atomOf(node, flags));
    };
    visitRegExpAST(pattern, {
      onCharacterEnter: addAtom,
      onCharacterSetEnter: addAtom,
      onCharacterClassEnter: addAtom,
      onExpressionCharacterClassEnter: addAtom,
      onAssertionEnter({ kind }) {
        lookarounds ||= kind !== 'start' && kind !== 'end';
      },
      onBackreferenceEnter() {
        backreferences = true;
      },
    });
    const inexact = unicode && /\\[pPq]\{/.test(regex.source);
    const { alternatives } = pattern;
    const anchored = !regex.multiline && alternatives.every(({ raw }) => raw.startsWith('^'));
    const beyondAscii = inexact || [...found.values()].some(({ edges }) => edges.some((code) => code > 0x7e));
    return { regex, alternatives, unicode, anchored, lookarounds, backreferences, inexact, beyondAscii, atoms: found };
  });
}

function atomOf(node: CharNode, flags: string): Atom {
  // A character's own text may depend on its place, as that of `\1` or `{` does.
  const escaped = (code: number): string =>
    code > 0xffff ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`;
  const source = node.type === 'Character' ? escaped(node.value) : node.raw;
  return cached(atoms, `${source}/${flags}`, () => {
    const edges: number[] = [];
    visitRegExpAST(node, { onCharacterEnter: ({ value }) => edges.push(value) });
    const negated = 'negate' in node && node.negate;
    const exotic = !negated && (edges.some((code) => code > 0xa0) || /\\p\{/.test(source));
    return { regex: new RegExp(`^${source}$`, flags), edges, exotic };
  });
}

export interface Span {
  readonly min: number;
  readonly max: number;
}

const spans = new WeakMap<object, Span>();

/** Multiplies where zero times infinity is zero. */
export function times(count: number, length: number): number {
  return count === 0 || length === 0 ? 0 : count * length;
}

/** The fewest and most characters that some alternatives, or one element, can match. */
export function spanOf(part: readonly AST.Alternative[] | AST.Element): Span {
  return cached(spans, part, () => {
    if (!('type' in part)) {
      const sum = (end: keyof Span) =>
        part.map(({ elements }) => elements.reduce((total, element) => total + spanOf(element)[end], 0));
      return { min: sum('min').reduce((a, b) => Math.min(a, b)), max: sum('max').reduce((a, b) => Math.max(a, b)) };
    }
    switch (part.type) {
      case 'Assertion':
        return { min: 0, max: 0 };
      case 'Backreference':
        return { min: 0, max: Infinity };
      case 'Group':
      case 'CapturingGroup':
        return spanOf(part.alternatives);
      case 'Quantifier':
        return { min: times(part.min, spanOf(part.element).min), max: times(part.max, spanOf(part.element).max) };
      default:
        return { min: 1, max: 1 };
    }
  });
}

/** The groups that a backreference may repeat. */
export function groupsOf(reference: AST.Backreference): readonly AST.CapturingGroup[] {
  return reference.ambiguous ? reference.resolved : [reference.resolved];
}
