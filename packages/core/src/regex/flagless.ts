// Rewrites a pattern for where it can have no flags and is read as Unicode, as in JSON Schema.
import type { AST } from '@eslint-community/regexpp';
import { parse } from './pattern.ts';

/** Thrown for what cannot be rewritten. */
const UNSAID = Symbol('unsaid');

function escaped(code: number, inClass: boolean): string {
  const char = String.fromCodePoint(code);
  if (code < 32 || (code >= 0xd800 && code < 0xe000)) return `\\u${code.toString(16).padStart(4, '0')}`;
  return (inClass ? /[\\\]^[-]/ : /[\\^$.*+?()[\]{}|]/).test(char) ? `\\${char}` : char;
}

/** The other case of every letter from one character to another. */
function otherCases(from: number, to: number): string {
  const shifted = (first: number, shift: number): string => {
    const [start, end] = [Math.max(from, first), Math.min(to, first + 25)];
    return start > end
      ? ''
      : String.fromCharCode(...(start < end ? [start + shift, 45, end + shift] : [start + shift]));
  };
  let others = shifted(65, 32) + shifted(97, -32);
  for (let code = Math.max(from, 128); code <= Math.min(to, 0x52f); code++) {
    const char = String.fromCharCode(code);
    others += [char.toLowerCase(), char.toUpperCase()].filter((one) => one !== char && one.length === 1).join('');
  }
  return others;
}

class Rewriter {
  private readonly flags: string;

  constructor(flags: string) {
    this.flags = flags;
  }

  alternatives(all: readonly AST.Alternative[]): string {
    return all.map(({ elements }) => elements.map((one) => this.element(one)).join('')).join('|');
  }

  private range(from: number, to: number): string {
    const own = from === to ? escaped(from, true) : `${escaped(from, true)}-${escaped(to, true)}`;
    return this.flags.includes('i') ? own + otherCases(from, to) : own;
  }

  private member(node: AST.CharacterClassElement): string {
    if (node.type === 'Character') return this.range(node.value, node.value);
    if (node.type === 'CharacterClassRange') return this.range(node.min.value, node.max.value);
    if (node.type === 'CharacterSet') return node.raw;
    throw UNSAID;
  }

  private assertion(node: AST.Assertion): string {
    if ('alternatives' in node)
      return `(?${node.kind === 'lookbehind' ? '<' : ''}${node.negate ? '!' : '='}${this.alternatives(node.alternatives)})`;
    if (node.kind === 'word' || !this.flags.includes('m')) return node.raw;
    return node.kind === 'start' ? '(?<!.)' : '(?!.)';
  }

  private element(node: AST.Element): string {
    switch (node.type) {
      case 'Character':
        return this.flags.includes('i') && otherCases(node.value, node.value)
          ? `[${this.member(node)}]`
          : escaped(node.value, false);
      case 'CharacterClass':
        return `[${node.negate ? '^' : ''}${node.elements.map((one) => this.member(one)).join('')}]`;
      case 'CharacterSet':
        return node.kind === 'any' && this.flags.includes('s') ? '[\\s\\S]' : node.raw;
      case 'Quantifier':
        return this.element(node.element) + node.raw.slice(node.element.raw.length);
      case 'Group':
        return `(?:${this.alternatives(node.alternatives)})`;
      case 'CapturingGroup':
        return `(${node.name ? `?<${node.name}>` : ''}${this.alternatives(node.alternatives)})`;
      case 'Assertion':
        return this.assertion(node);
      default:
        if (node.type === 'Backreference' && !this.flags.includes('i')) return node.raw;
        throw UNSAID;
    }
  }
}

/** A source that matches what a pattern does, if there is one. With `anyCase`, it ignores case as the flag `i` would. */
export function flaglessSource(regex: RegExp, anyCase = false): string | undefined {
  const flags = regex.flags + (anyCase ? 'i' : '');
  const isValid = (source: string): boolean => {
    try {
      return Boolean(new RegExp(source, 'u'));
    } catch {
      return false;
    }
  };
  // Halves of a character mean nothing to a pattern that is read as Unicode.
  if (!flags.includes('u') && /\\ud[89a-f]/i.test(regex.source)) return undefined;
  if (!/[imsv]/.test(flags) && isValid(regex.source)) return regex.source;
  try {
    return [new Rewriter(flags).alternatives(parse(regex).alternatives)].find(isValid);
  } catch (error) {
    if (error === UNSAID) return undefined;
    throw error;
  }
}
