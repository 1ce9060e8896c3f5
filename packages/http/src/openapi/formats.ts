// Joi's formats of strings. JSON Schema lacks the names of most, or means less by them.
import { escapeRegex, flaglessSource, type StatedRule } from '@joinery/core/adapter/schemas';
import type { Json, Treatment } from './json.ts';

type Options = Readonly<Record<string, unknown>>;

export const TIMESTAMP_OR_DAY = { anyOf: [{ format: 'date-time' }, { format: 'date' }, { pattern: '^[+-]?\\d{4}' }] };

/** Each takes all that Joi's rule does, and some take a little more. */
const PATTERNS: Record<string, string | undefined> = {
  alphanum: '^[a-zA-Z0-9]+$',
  token: '^\\w+$',
  hex: '^(0[xX])?[0-9a-fA-F]+$',
  base64: '^[\\w+/=-]*$',
  dataUri: '^data:[^;]+;(?!base64,.*[^\\w+/=-])',
  creditCard: '^\\d+$',
  isoDuration: '^P[\\dTYMWDHS]+$',
  domain: '^[^\\s!-,/:-@]+$',
  hostname: '^[^\\s!-$&-,/;-@]+$',
};
const IPV4 = '^\\d+(\\.\\d+){3}';

function ip({ version = [], cidr = 'optional' }: Options): Json {
  const versions = String(version);
  if (cidr === 'forbidden' && versions === 'ipv6') return { format: 'ipv6' };
  const start = versions === 'ipv4' ? IPV4 : versions === 'ipv6' ? '^[\\da-fA-F]*:' : '^[\\da-fA-FvV]*[.:]';
  return { pattern: start + (cidr === 'required' ? '.*/\\d+$' : cidr === 'forbidden' ? '[^/]*$' : '') };
}

function guid({ separator = '-', wrapper, version = [] }: Options): Json {
  const digits = String(version).replace(/\D/g, '');
  const isUsual = separator === '-' && !wrapper;
  const pattern = `^\\W?[\\da-fA-F]{8}[:-]?[\\da-fA-F]{4}[:-]?[${digits || '\\da-fA-F'}]`;
  return { ...(isUsual && { format: 'uuid' }), ...((digits || !isUsual) && { pattern }) };
}

function uri({ allowRelative, relativeOnly, allowQuerySquareBrackets, scheme }: Options): Json {
  if (allowRelative || relativeOnly) return { format: 'uri-reference' };
  const schemes = [scheme ?? []].flat().map((one) => (typeof one === 'string' ? escapeRegex(one) : Object(one).source));
  const pattern = schemes.length > 0 ? flaglessSource(new RegExp(`^(?:${schemes.join('|')}):`)) : undefined;
  return { ...(!allowQuerySquareBrackets && { format: 'uri' }), ...(pattern && { pattern }) };
}

export function formatTreatment({ name, args }: StatedRule): Treatment {
  const options = Object(args.options);
  if (name === 'isoDate') return TIMESTAMP_OR_DAY;
  if (name === 'email') return options.multiple || options.minDomainSegments < 2 ? { pattern: '@' } : 'convert';
  if (name === 'uri') return uri(options);
  if (name === 'guid') return guid(options);
  if (name === 'ip') return ip(options);
  return PATTERNS[name] === undefined ? undefined : { pattern: PATTERNS[name] };
}
