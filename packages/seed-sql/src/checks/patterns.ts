// From SQL's kinds of pattern to regular expressions. Each gives `undefined` for one that JavaScript cannot say.

import { escapeRegex } from '@joinery/core/adapter/seeding';

const CLASSES: Record<string, string> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  ascii: '\\x00-\\x7f',
  blank: ' \\t',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: '\\s',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9a-fA-F',
};
const ESCAPES: Record<string, string> = { A: '^', Z: '$', z: '$', y: '\\b', m: '\\b', M: '\\b', Y: '\\B' };

function compiled(source: string, ignoresCase: boolean): RegExp | undefined {
  try {
    return new RegExp(source, ignoresCase ? 'i' : '');
  } catch {
    return undefined;
  }
}

/** A pattern for the whole text. A wildcard at an end is dropped with its anchor, which is the same and quicker. */
const whole = (source: string): string => `^${source}$`.replace(/^\^\.\*/, '').replace(/(?<!\\)\.\*\$$/, '');

export function fromRegex(pattern: string, ignoresCase: boolean): RegExp | undefined {
  const source = pattern
    .replace(/^\(\?i\)/, '')
    .replace(/\[:(\w+):\]/g, (all, name: string) => CLASSES[name] ?? all)
    .replace(/\\(.)|(\[\^?)\]/g, (all, char?: string, open?: string) =>
      open ? `${open}\\]` : (ESCAPES[char ?? ''] ?? all),
    );
  return /\\[pP]\{/.test(source) ? undefined : compiled(source, ignoresCase || pattern.startsWith('(?i)'));
}

const WILDCARDS: Record<string, string> = { '%': '.*', _: '.' };

export function fromLike(pattern: string, ignoresCase: boolean): RegExp | undefined {
  const source = pattern.replace(
    /\\(.)|./gs,
    (char, literal?: string) => WILDCARDS[char] ?? escapeRegex(literal ?? char),
  );
  return compiled(whole(source), ignoresCase);
}

export function fromSimilar(pattern: string): RegExp | undefined {
  const source = pattern.replace(/\\.|\[(?:\[:\w+:\]|[^\]])*\]|[%_.^$]/g, (part) =>
    part.length > 1 ? part : (WILDCARDS[part] ?? escapeRegex(part)),
  );
  return fromRegex(`^(?:${source})$`, false);
}

export function fromGlob(pattern: string): RegExp | undefined {
  const source = pattern.replace(/\[\^?\]?[^\]]*\]|./gs, (part) => {
    if (part.length > 1) return part.replaceAll('\\', '\\\\').replace(/^(\[\^?)\]/, '$1\\]');
    return part === '*' ? '.*' : part === '?' ? '.' : escapeRegex(part);
  });
  return compiled(whole(source), false);
}
