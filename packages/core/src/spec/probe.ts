// A rule that wraps another function shows nothing in its source. What it asks of a string shows what it wants.
import { stateless } from '../util/regex.ts';

/** The text that a rule looked for at the start of its value, inside it and at its end, and the patterns that it tried. */
export interface Asked {
  readonly start: string;
  readonly inside: readonly string[];
  readonly end: string;
  readonly patterns: readonly RegExp[];
}

/** Calls each rule once with a string that says yes to every question, and notes the questions. */
export function probe(rules: readonly unknown[]): Asked {
  const asked = { start: '', inside: [] as string[], end: '', patterns: [] as RegExp[] };
  const finding = (answer: unknown) => (wanted: unknown) => {
    if (typeof wanted === 'string' && wanted) asked.inside.push(wanted);
    else if (wanted instanceof RegExp) asked.patterns.push(stateless(wanted));
    return answer;
  };
  const edge = (side: 'start' | 'end') => (wanted: unknown) => {
    asked[side] ||= String(wanted);
    return true;
  };
  const questions: Record<string, (wanted: unknown) => unknown> = {
    startsWith: edge('start'),
    endsWith: edge('end'),
    includes: finding(true),
    indexOf: finding(0),
    search: finding(0),
    match: finding(['']),
  };
  const text: object = Object.assign(Object('value'), questions);
  for (const name of ['trim', 'toLowerCase', 'toUpperCase']) Reflect.set(text, name, () => text);
  const helpers = { error: () => ({}), message: () => ({}), warn: () => {}, state: { path: [], ancestors: [{}] } };
  for (const rule of rules) {
    try {
      if (typeof rule === 'function') Promise.resolve(rule(text, helpers, {})).catch(() => {});
    } catch {
      // It may well refuse such a value, and has asked its questions by then.
    }
  }
  return asked;
}
