import JoiDate from '@joi/date';
import Joi from 'joi';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { built, distinct, examples } from '../../helpers.mjs';

const { date } = Joi.types();

describe('dates', () => {
  afterEach(() => vi.useRealTimers());

  it('fit between bounds a millisecond apart', () => {
    expect(distinct(examples(date.greater(1000).less(1002)), Number)).toEqual([1001]);
    expect(examples(date.timestamp('unix').min(1500).max(1600))[0]).toBeInstanceOf(Date);
  });

  it.each(['1975-06-01', '2030-01-01', '2100-01-01'])("hold 'now' when the clock says %s", (now) => {
    vi.useFakeTimers({ now: new Date(now) });
    expect(
      examples(
        Joi.object({
          before: date.max('now'),
          after: date.greater('now'),
          soon: date.min('now').max(Date.now() + 5000),
        }),
      ),
    ).toHaveLength(100);
  });

  it("do not move with the clock where a fixed date satisfies 'now'", () => {
    const schema = Joi.object({ before: date.max('now'), after: date.greater('now'), any: date });
    vi.useFakeTimers({ now: new Date('2026-01-01') });
    const first = examples(schema);
    vi.setSystemTime(new Date('2031-07-07'));
    expect(examples(schema)).toEqual(first);
  });

  it('are placed around the now option', () => {
    for (const value of built(date, { now: '1999-01-01' }))
      expect(value.getUTCFullYear()).toBeOneOf([1996, 1997, 1998]);
  });

  it.each([
    'YYYY-MM-DD',
    'DD/MM/YY HH:mm:ss.SSS',
    'dddd, MMMM Do YYYY [at] h:mm a',
    'ddd MMM D YYYY kk:mm ZZ',
    'YYYY-MM-DDTHH:mm:ssZ',
    'GGGG-[W]WW-E',
    'YYYY DDDD',
    'YYYY-[Q]Q',
    'LLL',
    'X',
  ])('are written in the @joi/date format %s', (format) => {
    const schema = Joi.extend(JoiDate).date().format(format).min('2020-01-01').max('2021-01-01');
    expect(distinct(examples(schema), (value) => typeof value)).toEqual(['string']);
  });
});
