// Patterns are worked out over a few characters that stand for all: ASCII, and samples of whatever else they name.

import type { Atom } from '../regex/pattern.ts';
import { cached, once } from '../util/memo.ts';

export const DIGITS = '0123456789';
export const LOWER = 'abcdefghijklmnopqrstuvwxyz';
export const UPPER = LOWER.toUpperCase();
export const HEX = `${DIGITS}abcdef`;

const ALPHANUMERIC = [...LOWER, ...UPPER, ...DIGITS];
const PUNCTUATION = [...'-_.!@#$%&*+?=:;,/ ()[]{}<>^~|\'"`\\'];
const RARE = ['\t', '\n', '\r', '\u00a0', 'é', 'É', 'ж', '中'];
const VISIBLE = /^[\p{L}\p{N}\p{S}\p{P}]$/u;
const SAMPLES = 64;

/** How readable a character is: the lowest rank that a rule allows is used. */
export const Rank = { alphanumeric: 0, punctuation: 1, named: 2, rare: 3 } as const;

function codePoints(from: number, to: number): string[] {
  const chars: string[] = [];
  for (let code = from; code <= to; code++) chars.push(String.fromCodePoint(code));
  return chars;
}

const basicPlane = once(() => [...codePoints(0xc0, 0xd7ff), ...codePoints(0xe000, 0xffff), ...codePoints(0, 0xbf)]);
const samples = new WeakMap<Atom, readonly string[]>();

/** Characters beyond printable ASCII that an atom asks for, or has to make do with. */
function samplesOf(atom: Atom): readonly string[] {
  return cached(samples, atom, () => {
    const matches = (char: string): boolean => atom.regex.test(char);
    if (ALPHANUMERIC.some(matches) || (!atom.exotic && [...PUNCTUATION, '\t', '\n', '\r'].some(matches))) return [];
    const named = atom.edges.map((code) => String.fromCodePoint(code)).filter(matches);
    if (atom.edges.length === 1 && named.length === 1 && !atom.regex.source.includes('{')) return named;
    let found = basicPlane().filter(matches);
    if (found.length === 0 && named.length === 0 && /[uv]/.test(atom.regex.flags))
      found = codePoints(0x10000, 0x2ffff).filter(matches);
    if (found.length === 0)
      found = atom.edges.flatMap((code) => codePoints(code, Math.min(code + SAMPLES, 0x10ffff))).filter(matches);
    const visible = found.filter((char) => VISIBLE.test(char));
    return [...(visible.length > 0 ? visible : found).slice(0, SAMPLES), ...named];
  });
}

/** The characters to build text from for these atoms, each with its rank, simplest first. */
export function alphabetFor(atoms: Iterable<Atom>): Map<string, number> {
  const ranks = new Map<string, number>();
  const add = (chars: readonly string[], rank: number): void => {
    for (const char of chars) if (!ranks.has(char)) ranks.set(char, rank);
  };
  add(ALPHANUMERIC, Rank.alphanumeric);
  add(PUNCTUATION, Rank.punctuation);
  const rare = [...RARE];
  for (const atom of atoms) {
    const found = samplesOf(atom);
    add(
      found.filter((char) => VISIBLE.test(char)),
      Rank.named,
    );
    rare.push(...found);
    for (const code of atom.edges) {
      if (code > 0x20 && code < 0x7e) continue;
      const near = codePoints(Math.max(code - 1, 0), Math.min(code + 1, 0x10ffff));
      rare.push(
        ...near,
        ...near.flatMap((char) => [char.toLowerCase(), char.toUpperCase()]).filter((char) => char.length === 1),
      );
    }
  }
  add(rare, Rank.rare);
  return ranks;
}

/** Those of some characters that have the best rank among them. */
export function mostReadable(chars: readonly string[], ranks: ReadonlyMap<string, number>): string[] {
  const rankOf = (char: string): number => {
    const rank = ranks.get(char) ?? Rank.rare;
    // The letters of a script that was asked for come before ASCII's punctuation.
    return rank === Rank.named && /\p{L}/u.test(char) ? 0.5 : rank;
  };
  const best = Math.min(...chars.map(rankOf));
  const found = chars.filter((char) => rankOf(char) === best);
  return best === Rank.punctuation ? found.slice(0, 8) : found;
}
