// A pattern as the moves that a backtracking engine makes, in the order that JavaScript's tries them.
import type { AST } from '@eslint-community/regexpp';
import { cached, once } from '../util/memo.ts';
import { type Atom, groupsOf, LINE_BREAK, type Parsed, spanOf, WORD } from './pattern.ts';

/** Where groups and repeats began and ended, the latest first. */
interface Marks {
  readonly node: AST.Node;
  readonly from: number;
  readonly to: number | undefined;
  readonly earlier: Marks | undefined;
}

/** One way through the pattern so far. It has matched once it has no move left. */
export interface Thread {
  readonly move: Move | undefined;
  readonly at: number;
  readonly marks: Marks | undefined;
}

/** The ways on from a place, the preferred one first. */
export interface Ways {
  readonly count: number;
  way(number: number): Thread;
}

export interface Reader {
  readonly text: string;
  spend(steps: number): void;
  /** Follows a lookaround to its end. */
  follow(thread: Thread): Thread | undefined;
}

export type Move = (thread: Thread, reader: Reader) => Thread | Ways | undefined;
type Next = Move | undefined;

const asciiTables = new WeakMap<Atom, readonly boolean[]>();

function latest(marks: Marks | undefined, test: (mark: Marks) => boolean): Marks | undefined {
  let mark = marks;
  while (mark && !test(mark)) mark = mark.earlier;
  return mark;
}

function marking(node: AST.Node, next: Next): Move {
  return ({ at, marks }) => ({ move: next, at, marks: { node, from: at, to: undefined, earlier: marks } });
}

const startOf = (node: AST.Node, marks: Marks | undefined): number =>
  latest(marks, (mark) => mark.node === node && mark.to === undefined)?.from ?? 0;

function either(options: () => readonly Next[]): Move {
  return ({ at, marks }) => ({ count: options().length, way: (i) => ({ move: options()[i], at, marks }) });
}

function when(test: (text: string, at: number) => boolean, next: Next): Move {
  return ({ at, marks }, { text }) => (test(text, at) ? { move: next, at, marks } : undefined);
}

class MoveBuilder {
  private readonly pattern: Parsed;
  /** A lookbehind reads backwards. */
  private readonly direction: 1 | -1;

  constructor(pattern: Parsed, direction: 1 | -1) {
    this.pattern = pattern;
    this.direction = direction;
  }

  alternatives(alternatives: readonly AST.Alternative[], next: Next): Next {
    const options = alternatives.map(({ elements }) =>
      (this.direction === 1 ? elements.toReversed() : elements).reduce((rest, one) => this.element(one, rest), next),
    );
    return options.length === 1 ? options[0] : either(() => options);
  }

  private element(element: AST.Element, next: Next): Next {
    switch (element.type) {
      case 'Group':
        return this.alternatives(element.alternatives, next);
      case 'CapturingGroup':
        return this.pattern.backreferences
          ? this.capture(element, next)
          : this.alternatives(element.alternatives, next);
      case 'Quantifier':
        return this.pattern.atoms.has(element.element)
          ? this.run(element.element, element, next)
          : this.repeat(element, 0, next);
      case 'Assertion':
        return this.assertion(element, next);
      case 'Backreference':
        return this.backreference(element, next);
      default:
        return this.run(element, { min: 1, max: 1, greedy: true }, next);
    }
  }

  /** Gives how many units the atom takes at a place, which is 0 if it does not match there. */
  private widthOf(atom: Atom): (text: string, at: number) => number {
    const ascii = cached(asciiTables, atom, () =>
      Array.from({ length: 128 }, (_, code) => atom.regex.test(String.fromCharCode(code))),
    );
    const behind = Number(this.direction === -1);
    return (text, at) => {
      const code = text.charCodeAt(at - behind);
      if (!(code >= 128)) return Number(ascii[code] === true);
      const width = this.pattern.unicode && (text.codePointAt(at - behind * 2) ?? 0) > 0xffff ? 2 : 1;
      return atom.regex.test(text.slice(at - behind * width, at + (1 - behind) * width)) ? width : 0;
    };
  }

  /** Repeats of one character are a single move, so that a long text takes no memory. */
  private run(
    element: AST.Element,
    { min, max, greedy }: Pick<AST.Quantifier, 'min' | 'max' | 'greedy'>,
    next: Next,
  ): Move {
    const widthAt = this.widthOf(this.pattern.atoms.get(element) as Atom);
    const { direction } = this;
    return ({ at, marks }, reader) => {
      let [end, least, taken] = [at, at, 0];
      for (let width = 0; taken < max; end += width * direction) {
        width = widthAt(reader.text, end);
        if (width === 0) break;
        if (++taken === min) least = end + width * direction;
      }
      if (greedy || taken < min) reader.spend(taken);
      if (taken <= min) return taken < min ? undefined : { move: next, at: end, marks };
      const way = (i: number): Thread => ({
        move: next,
        at: greedy ? end - i * direction : least + i * direction,
        marks,
      });
      return { count: Math.abs(end - least) + 1, way };
    };
  }

  private repeat(quantifier: AST.Quantifier, done: number, next: Next): Next {
    const { min, max, greedy, element } = quantifier;
    if (done >= max) return next;
    const move: Move = either(
      once(() => {
        const after = done >= min && max === Infinity ? move : this.repeat(quantifier, done + 1, next);
        if (done < min) return [this.element(element, after)];
        const again = spanOf(element).min > 0 ? this.element(element, after) : this.notEmpty(quantifier, after);
        return greedy ? [again, next] : [next, again];
      }),
    );
    return move;
  }

  /** An optional repeat that matches nothing fails. */
  private notEmpty(quantifier: AST.Quantifier, next: Next): Move {
    const moved: Move = ({ at, marks }) => (at === startOf(quantifier, marks) ? undefined : { move: next, at, marks });
    return marking(quantifier, this.element(quantifier.element, moved));
  }

  private capture(node: AST.CapturingGroup, next: Next): Move {
    const close: Move = ({ at, marks }) => {
      const start = startOf(node, marks);
      return { move: next, at, marks: { node, from: Math.min(start, at), to: Math.max(start, at), earlier: marks } };
    };
    return marking(node, this.alternatives(node.alternatives, close));
  }

  private backreference(reference: AST.Backreference, next: Next): Move {
    const groups: readonly AST.Node[] = groupsOf(reference);
    const fold = (text: string): string => (this.pattern.regex.ignoreCase ? text.toLowerCase() : text);
    return ({ at, marks }, reader) => {
      // A group that is still open has captured nothing.
      let passed = 0;
      const { from = 0, to = from } = latest(marks, ({ node }) => ++passed > 0 && groups.includes(node)) ?? {};
      const end = at + (to - from) * this.direction;
      // Looking for the group is this simulation's own cost, which has to be bounded too.
      reader.spend(to - from + (passed >> 1));
      const here = reader.text.slice(Math.max(0, Math.min(at, end)), Math.max(at, end));
      return fold(here) === fold(reader.text.slice(from, to)) ? { move: next, at: end, marks } : undefined;
    };
  }

  private assertion(assertion: AST.Assertion, next: Next): Move {
    const breaksLine = (char: string): boolean => this.pattern.regex.multiline && LINE_BREAK.test(char);
    switch (assertion.kind) {
      case 'start':
        return when((text, at) => at === 0 || breaksLine(text.charAt(at - 1)), next);
      case 'end':
        return when((text, at) => at === text.length || breaksLine(text.charAt(at)), next);
      case 'word':
        return when(
          (text, at) => (WORD.test(text.charAt(at - 1)) !== WORD.test(text.charAt(at))) !== assertion.negate,
          next,
        );
      default: {
        const builder = new MoveBuilder(this.pattern, assertion.kind === 'lookbehind' ? -1 : 1);
        const move = builder.alternatives(assertion.alternatives, undefined);
        return ({ at, marks }, reader) => {
          const found = reader.follow({ move, at, marks });
          return Boolean(found) === assertion.negate ? undefined : { move: next, at, marks: found?.marks ?? marks };
        };
      }
    }
  }
}

const known = new WeakMap<Parsed, Move>();

/** The first move of a search for a pattern, which may start anywhere in a text. */
export function firstMove(pattern: Parsed): Move {
  return cached(known, pattern, () => {
    const move = new MoveBuilder(pattern, 1).alternatives(pattern.alternatives, undefined);
    return (_, { text }) => ({
      count: pattern.anchored ? 1 : text.length + 1,
      way: (at) => ({ move, at, marks: undefined }),
    });
  });
}
