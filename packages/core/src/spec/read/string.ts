import type { Dictionary } from '../../util/values.ts';
import type { Rule } from '../internals.ts';
import { type BoundRule, tighten, UNBOUNDED } from '../range.ts';
import type { StringSpec } from '../types.ts';
import { addBound, type Draft, type Reader } from './common.ts';

/** Bytes to an ASCII character, where that is not one. */
const BYTES: Record<string, number> = { utf16le: 2, ucs2: 2, hex: 0.5, base64: 0.75, base64url: 0.75 };

function unitOf(encoding: unknown): string | undefined {
  return typeof encoding === 'string' ? encoding.toLowerCase().replace('-', '') : undefined;
}

function readLength(spec: Draft<StringSpec>, { limit, encoding }: Dictionary, { name }: Rule): void {
  const rule = name as BoundRule;
  if (rule === 'min') spec.emptyAllowed = limit === 0 && !spec.empties;
  const unit = unitOf(encoding);
  spec.countsBytes ||= unit !== undefined;
  spec.checked ||= spec.countsBytes;
  if (unit === 'utf8' && !spec.utf8 && typeof limit === 'number') {
    // Other limits count characters. A character is one byte or more, so only the upper bound is certain.
    if (rule !== 'min') spec.range = tighten(spec.range, 'max', limit);
    spec.bytes = tighten(spec.bytes, rule, limit);
    return;
  }
  const bytes = unit ? BYTES[unit] : undefined;
  if (bytes === undefined || typeof limit !== 'number') {
    addBound(spec, rule, limit);
    return;
  }
  // Byte counts round down, so a limit stands for every length from its own to just below the next.
  if (rule !== 'max') spec.range = tighten(spec.range, 'min', limit / bytes);
  if (rule !== 'min') spec.range = tighten(spec.range, 'less', (limit + 1) / bytes);
}

function readFormat(spec: Draft<StringSpec>, args: Dictionary, { name, regex, address, domain }: Rule): void {
  const options = { ...(args.options as Dictionary | undefined), ...address, ...(domain && { domain }) };
  spec.formats = [...spec.formats, { name, options, regex }];
  spec.converts ||= name === 'isoDate';
}

const FORMATS = [
  ...['alphanum', 'base64', 'creditCard', 'dataUri', 'domain', 'email', 'guid'],
  ...['hex', 'hostname', 'ip', 'isoDate', 'isoDuration', 'token', 'uri'],
];

export const stringReader: Reader<StringSpec> = {
  flags: ['insensitive', 'truncate'],
  terms: ['replacements'],
  start(common) {
    const replaced = (common.schema.$_terms.replacements ?? []).map(({ pattern }) => pattern);
    const lengths = common.schema._rules.filter(({ method }) => method === 'length');
    return {
      type: 'string',
      checked: common.checked || replaced.length > 0,
      patterns: [],
      formats: [],
      replaced: common.preferences.joi.convert ? replaced : [],
      casing: undefined,
      normalize: undefined,
      trim: false,
      insensitive: common.schema._flags.insensitive === true,
      utf8: lengths.length > 0 && lengths.every(({ args }) => unitOf(args?.encoding) === 'utf8'),
      countsBytes: false,
      bytes: UNBOUNDED,
      emptyAllowed: false,
    };
  },
  rules: {
    ...Object.fromEntries(FORMATS.map((name) => [name, readFormat])),
    min: readLength,
    max: readLength,
    length: readLength,
    pattern(spec, { regex, options }) {
      spec.patterns = [...spec.patterns, { regex: regex as RegExp, invert: Boolean((options as Dictionary).invert) }];
    },
    case(spec, { direction }) {
      spec.checked ||= spec.casing !== undefined;
      spec.casing = direction as StringSpec['casing'];
    },
    trim(spec, { enabled }) {
      spec.trim ||= enabled === true;
    },
    normalize(spec, { form }) {
      spec.normalize = form as string;
    },
  },
  finish(spec) {
    // Plain letters meet a minimum in bytes, if there may be that many.
    if (spec.bytes.min <= spec.range.max) spec.range = tighten(spec.range, 'min', spec.bytes.min);
  },
};
