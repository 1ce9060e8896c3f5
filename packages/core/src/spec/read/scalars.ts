import type { Dictionary } from '../../util/values.ts';
import type { Rule } from '../internals.ts';
import { type BoundRule, tighten } from '../range.ts';
import type { AnySpec, BinarySpec, BooleanSpec, DateSpec, LinkSpec, NumberSpec, SymbolSpec } from '../types.ts';
import { addBound, COMPARE_RULES, type Draft, LENGTH_RULES, type Reader } from './common.ts';

export const anyReader: Reader<AnySpec> = {
  start: () => ({ type: 'any' }),
};

export const numberReader: Reader<NumberSpec> = {
  flags: ['unsafe'],
  start: (common) => ({ type: 'number', steps: [], unsafe: common.schema._flags.unsafe === true }),
  rules: {
    ...COMPARE_RULES,
    integer(spec) {
      spec.steps = [...spec.steps, 1];
    },
    multiple(spec, { base }) {
      // Joi knows no decimal places for a base that is a reference, and then takes whole numbers only.
      spec.steps = [...spec.steps, typeof base === 'number' ? base : 1];
      spec.checked ||= typeof base !== 'number';
      addBound(spec, 'multiple', base);
    },
    precision(spec, { limit }) {
      const places = limit as number;
      if (places <= 15) spec.steps = [...spec.steps, Number(`1e${-places}`)];
      spec.checked ||= places < 0 || places > 6;
    },
    port(spec) {
      spec.steps = [...spec.steps, 1];
      spec.range = tighten(tighten(spec.range, 'min', 0), 'max', 65535);
    },
    sign(spec, { sign }) {
      spec.range = tighten(spec.range, sign === 'positive' ? 'greater' : 'less', 0);
    },
  },
};

export const booleanReader: Reader<BooleanSpec> = {
  flags: ['sensitive'],
  terms: ['truthy', 'falsy'],
  start(common) {
    const { truthy, falsy } = common.schema.$_terms;
    const spellings = common.preferences.joi.convert ? [...(falsy?._values ?? []), ...(truthy?._values ?? [])] : [];
    return { type: 'boolean', spellings };
  },
};

function readDateBound(spec: Draft<DateSpec>, { date }: Dictionary, { name }: Rule): void {
  if (date !== 'now') addBound(spec, name as BoundRule, date);
  else if (name === 'min' || name === 'greater') spec.future = true;
  else spec.past = true;
}

export const dateReader: Reader<DateSpec> = {
  flags: ['format', 'utc'],
  start(common) {
    const format = common.schema._flags.format as string | string[] | undefined;
    const formats = common.preferences.joi.convert && format ? [format].flat() : [];
    return {
      type: 'date',
      formats,
      unit: 1,
      future: false,
      past: false,
      converts: common.converts || formats.length > 0,
    };
  },
  rules: { min: readDateBound, max: readDateBound, greater: readDateBound, less: readDateBound },
};

export const binaryReader: Reader<BinarySpec> = {
  flags: ['encoding'],
  start(common) {
    const encoding = common.preferences.joi.convert ? (common.schema._flags.encoding as BufferEncoding) : undefined;
    return { type: 'binary', encoding, converts: common.converts || encoding !== undefined };
  },
  rules: LENGTH_RULES,
};

export const symbolReader: Reader<SymbolSpec> = {
  terms: ['map'],
  start: () => ({ type: 'symbol' }),
};

export const linkReader: Reader<LinkSpec> = {
  flags: ['relative', 'maxRecursion'],
  terms: ['link'],
  start: (common) => ({
    type: 'link',
    merged: [],
    maxRecursion: Number(common.schema._flags.maxRecursion ?? Infinity),
  }),
};
