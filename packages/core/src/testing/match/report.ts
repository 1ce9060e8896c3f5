import type Joi from 'joi';
import { discreetDetail } from '../../spec/discreet-details.ts';
import { formatPath, reach } from '../../util/values.ts';
import { outline, type Paint, shortly } from './outline.ts';

const MOST_PROBLEMS = 50;
const MOST_REASONS = 5;

function cut(text: string): string {
  return text.length > 240 ? `${text.slice(0, 160)} … ${text.slice(-70)}` : text;
}

function describe({ message, path, type, context }: Joi.ValidationErrorItem, paint: Paint): string {
  const label = `"${context?.label}" `;
  const place = path?.length > 0 ? cut(formatPath(path)) : '(the value)';
  return `${place}: ${cut(message.startsWith(label) ? message.slice(label.length) : message)} ${paint.dim(`(${type})`)}`;
}

/** Why each alternative failed, which Joi keeps inside the one detail. */
function reasonsOf({ context }: Joi.ValidationErrorItem): Joi.ValidationErrorItem[] {
  const nested: unknown[] = Array.isArray(context?.details) ? context.details : [];
  return nested.flatMap(
    (one) => (one as { details?: Joi.ValidationErrorItem[] }).details ?? (one as Joi.ValidationErrorItem),
  );
}

/** Every problem by path, and then the value with those places marked. */
export function report(value: unknown, details: readonly Joi.ValidationErrorItem[], paint: Paint): string {
  const listed = details.slice(0, MOST_PROBLEMS).map(discreetDetail);
  const lines = listed.flatMap((detail, i) => [
    `  [${i + 1}] ${describe(detail, paint)}`,
    ...reasonsOf(detail)
      .slice(0, MOST_REASONS)
      .map((reason) => `      - ${describe(reason, paint)}`),
    `      Received: ${paint.bad(shortly(reach(value, detail.path) ?? detail.context?.value, detail.path))}`,
  ]);
  const unlisted = details.length - listed.length;
  if (unlisted > 0) lines.push(paint.dim(`  … and ${unlisted.toLocaleString('en-US')} more`));
  const marked =
    typeof value === 'object' && value !== null
      ? [
          '',
          'Received:',
          ...outline(
            value,
            listed.map(({ path }) => path),
            paint,
          ),
        ]
      : [];
  return [
    `${details.length.toLocaleString('en-US')} ${details.length === 1 ? 'problem' : 'problems'}:`,
    ...lines,
    ...marked,
  ].join('\n');
}
