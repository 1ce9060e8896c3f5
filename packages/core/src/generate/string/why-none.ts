// Says what is in the way when no text was found.
import type { FormatBuilder } from '../../text/formats/types.ts';
import { unlessTooComplex } from '../../text/language.ts';
import { spellsOut } from '../../util/secret-values.ts';
import { type Failure, fail } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Requirements, TextSpec } from './requirements.ts';

/** Whether no text of a format has a length from `min` to `max`. */
export function hasNoRoom({ shortest = 0, longest = Infinity }: FormatBuilder, min: number, max: number): boolean {
  return shortest > max || longest < min;
}

function lengthsInWords(min: number, max: number): string {
  if (max === Infinity) return min > 1 ? ` of at least ${min} characters` : '';
  return min === max ? ` of ${min} characters` : ` of ${min} to ${max} characters`;
}

function rulesInWords(spec: TextSpec, isSecret: boolean): string {
  const shown = (regex: RegExp): string => (isSecret && spellsOut(regex) ? 'a pattern' : String(regex));
  return [
    ...spec.formats.map(({ name }) => `is ${name}`),
    ...spec.patterns.map(({ regex, invert }) => `${invert ? 'avoids' : 'matches'} ${shown(regex)}`),
    ...(spec.casing ? [`is ${spec.casing}case`] : []),
    ...(spec.trim ? ['is trimmed'] : []),
  ].join(' and ');
}

export function whyNone(run: Run, { spec, formats, language }: Requirements, min: number, max: number): Failure {
  const lengths = lengthsInWords(min, max);
  const cramped = formats.findIndex((format) => hasNoRoom(format, min, max));
  const format = spec.formats[Math.max(cramped, 0)]?.name;
  if (cramped >= 0) return fail('contradiction', `string.${format}`, `there is no ${format}${lengths}`);
  const rule = spec.patterns.length > 0 ? 'string.pattern' : format && `string.${format}`;
  const found = language();
  const isProven = unlessTooComplex(() => found?.usualLengths(min, max).length === 0 && found.provesEmpty(min, max));
  const kind = isProven && spec.replaced.length === 0 ? 'contradiction' : 'search';
  if (kind === 'search') run.budget.spend(50);
  const reason = (isSecret: boolean): string =>
    `no text${lengths} ${kind === 'search' ? 'was found that ' : ''}${rulesInWords(spec, isSecret) || 'is accepted'}`;
  return fail(kind, rule, reason(false)).ifSecret(() => reason(true));
}
