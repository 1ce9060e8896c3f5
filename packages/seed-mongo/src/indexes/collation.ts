// Compares text as an index does. MongoDB and Node both have their collations from ICU.
import type { Collation } from '../driver.ts';

export type Compare = (a: string, b: string) => number;

const byBytes: Compare = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

const VARIANTS: Readonly<Record<string, string>> = { phonebook: 'phonebk', traditional: 'trad', dictionary: 'dict' };

export function comparerOf(collation: Collation | undefined): Compare {
  if (!collation || collation.locale === 'simple') return byBytes;
  const { locale, strength = 3, caseLevel, numericOrdering, alternate } = collation;
  const [language = '', variant] = locale.split('@collation=');
  const byStrength = caseLevel ? ['case'] : ['base', 'accent'];
  return new Intl.Collator(language.replaceAll('_', '-'), {
    sensitivity: (byStrength[Number(strength) - 1] ?? 'variant') as Intl.CollatorOptions['sensitivity'],
    numeric: numericOrdering === true,
    ignorePunctuation: alternate === 'shifted',
    collation: (VARIANTS[variant ?? ''] ?? variant) as Intl.CollatorOptions['collation'],
  }).compare;
}

/** Gives each of some texts the first one that the collation takes for the same. */
export function folderOf(collation: Collation, texts: Iterable<string>): (text: string) => string {
  const compare = comparerOf(collation);
  const firsts = new Map<string, string>();
  let first: string | undefined;
  for (const text of [...texts].sort(compare)) {
    if (first === undefined || compare(first, text) !== 0) first = text;
    firsts.set(text, first);
  }
  return (text) => firsts.get(text) ?? text;
}
