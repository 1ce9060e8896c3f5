// Writes a text by following one pattern's own structure. It is quicker than an automaton, its texts have the shape
// that the author had in mind, and it can repeat groups. It ignores assertions, so its texts are tested afterwards.
import type { AST } from '@eslint-community/regexpp';
import type { Random } from '../random/random.ts';
import { type Atom, groupsOf, type Parsed, spanOf } from '../regex/pattern.ts';
import { cached } from '../util/memo.ts';
import { alphabetFor, mostReadable } from './alphabet.ts';
import type { TextRules } from './rules.ts';

/** `stretch` is how many repeats an open quantifier may add. */
export type Speller = (random: Random, stretch: number) => string;

export const USUAL_STRETCH = 8;
/** Nested repeats stop adding to a text that has grown this long. */
const ENOUGH = 200;
const MOST_COPIED = 100_000;

const readable = new WeakMap<Atom, readonly string[]>();

export function spellerOf(pattern: Parsed, rules: TextRules): Speller {
  const captures = new Map<AST.Node, string>();
  let spare = 0;
  let copied = 0;

  const charsOf = (element: AST.Element): readonly string[] | undefined => {
    const atom = pattern.atoms.get(element);
    if (!atom) return undefined;
    const among = (allows: (char: string) => boolean): string[] => {
      const ranks = alphabetFor([atom]);
      return mostReadable(
        [...ranks.keys()].filter((char) => atom.regex.test(char) && allows(char)),
        ranks,
      );
    };
    const literal = element.type === 'Character' ? String.fromCodePoint(element.value) : undefined;
    const usual = literal ? [literal] : cached(readable, atom, () => among(() => true));
    const allowed = usual.every(rules.allows) ? usual : among(rules.allows);
    return allowed.length > 0 ? allowed : [''];
  };

  const sequence = ({ elements }: AST.Alternative): Speller => {
    const parts: (string | Speller)[] = [];
    for (const one of elements) {
      const chars = one.type === 'Assertion' ? [''] : charsOf(one);
      const fixed = chars?.length === 1 ? chars[0] : undefined;
      if (fixed !== undefined && typeof parts.at(-1) === 'string') parts[parts.length - 1] += fixed;
      else parts.push(fixed ?? element(one));
    }
    return (random, stretch) => {
      let text = '';
      for (const part of parts) text += typeof part === 'string' ? part : part(random, stretch);
      return text;
    };
  };

  const choice = (alternatives: readonly AST.Alternative[]): Speller => {
    const options = alternatives.map(sequence);
    return options.length === 1 ? (options[0] as Speller) : (random, stretch) => random.pick(options)(random, stretch);
  };

  const repeat = ({ element: inner, min, max }: AST.Quantifier): Speller => {
    const chars = charsOf(inner);
    const count = (random: Random, most: number, least = 0): number => {
      if (min === max) return min;
      const room = Math.max(0, Math.min(max - min, most, spare));
      const extra = random.int(Math.min(least, room), room);
      spare -= extra;
      return min + extra;
    };
    if (chars) {
      // A run of letters reads better with a few of them; a run of spaces or dashes does not.
      const run = max === Infinity && chars.length >= 10;
      return (random, stretch) =>
        random.text(
          chars,
          run
            ? count(random, stretch, stretch >> 2)
            : count(random, chars.length > 1 || max < Infinity ? stretch : stretch >> 3),
        );
    }
    const one = element(inner);
    const empty = spanOf(inner).max === 0;
    return (random, stretch) => {
      let text = '';
      for (let left = empty ? 0 : Math.min(count(random, Math.max(1, stretch >> 2)), 1e7); left > 0; left--)
        text += one(random, stretch);
      return text;
    };
  };

  const element = (node: AST.Element): Speller => {
    switch (node.type) {
      case 'Assertion':
        return () => '';
      case 'Quantifier':
        return repeat(node);
      case 'Group':
        return choice(node.alternatives);
      case 'CapturingGroup': {
        const inner = choice(node.alternatives);
        if (!pattern.backreferences) return inner;
        return (random, stretch) => {
          // To a backreference inside it, a group has captured nothing.
          captures.delete(node);
          const text = inner(random, stretch);
          captures.set(node, text);
          return text;
        };
      }
      case 'Backreference':
        return () => {
          const text = groupsOf(node)
            .map((group) => captures.get(group) ?? '')
            .join('');
          // Copies of copies double a text with each repeat. One that gives up here fails its test.
          copied += text.length;
          return copied > MOST_COPIED ? '' : text;
        };
      default: {
        const chars = charsOf(node) as string[];
        return (random) => random.pick(chars);
      }
    }
  };

  const whole = choice(pattern.alternatives);
  return (random, stretch) => {
    if (pattern.backreferences) captures.clear();
    spare = ENOUGH + stretch;
    copied = 0;
    return whole(random, stretch);
  };
}
