// Real dates and times for patterns that have their shape, which alone would allow the 89th day of the 33rd month.

import type { Setting, Text } from './setting.ts';
import type { Hint } from './types.ts';

const CLOCKS = ['hh:mm', 'hh:mm:ss', 'hh:mm:ss.SSS'];
const LAYOUTS: readonly string[] = [
  ...['YYYY-MM-DD', 'YYYY/MM/DD', 'YYYY.MM.DD', 'DD/MM/YYYY', 'MM/DD/YYYY', 'DD-MM-YYYY', 'MM-DD-YYYY', 'DD.MM.YYYY'],
  ...['DD/MM/YY', 'MM/DD/YY', 'YYYY-MM', 'YYYY/MM', 'MM/YYYY', 'MM-YYYY', 'MM/YY'],
  ...CLOCKS.flatMap((clock) => ['Z', '+00:00', '+0000', ''].map((zone) => `YYYY-MM-DDT${clock}${zone}`)),
  ...CLOCKS.flatMap((clock) => [`YYYY-MM-DD ${clock}`, clock]),
];

/** Where each field is in an ISO text. */
const FIELDS: Readonly<Record<string, number>> = { YYYY: 0, YY: 2, MM: 5, DD: 8, hh: 11, mm: 14, ss: 17, SSS: 20 };
const FIELD = /(YYYY|YY|MM|DD|hh|mm|ss|SSS)/;
/** Its day is no month, so a pattern that knows the difference chooses the right order. */
const SAMPLE = '2024-11-25T10:30:00.000Z';

function writerOf(layout: string): (iso: string) => string {
  const parts = layout.split(FIELD).map((text) => ({ text, at: FIELDS[text] }));
  return (iso) => {
    let whole = '';
    for (const { text, at } of parts) whole += at === undefined ? text : iso.slice(at, at + text.length);
    return whole;
  };
}

/** The layout that the patterns ask for, rather than merely allow. `shortest` is the length of their shortest match. */
export function layoutFor(shortest: number, matches: (text: string) => boolean): string | undefined {
  return LAYOUTS.find((layout) => {
    // A day and a month may each lose a leading zero; a pattern with more slack is for something else, such as a version.
    if (layout.length < shortest || layout.length > shortest + 2) return false;
    const sample = writerOf(layout)(SAMPLE);
    return matches(sample) && !matches(sample.replace(/\D/g, '0'));
  });
}

export function calendarText(layout: string, hint: Hint, time: (setting: Setting) => number): Text {
  const write = writerOf(layout);
  if (layout.includes('MM')) return (setting) => write(new Date(time(setting)).toISOString());
  // With no day to keep them in order, things start in the morning and end in the afternoon.
  const role = hint.kind?.role;
  const [from, to] = role === 'start' ? [7, 12] : role === 'end' ? [13, 21] : [6, 22];
  const follows = role === 'end' && !hint.words.some((word) => word.startsWith('clos'));
  return (setting) => {
    const [, hours, minutes] = (follows && /^(\d\d):(\d\d)/.exec(String(setting.sibling(hint.after[0])))) || [];
    const start = Number(hours) * 4 + Number(minutes) / 15;
    const quarter = start < 88 ? start + setting.random.pick([2, 4, 4, 8]) : setting.random.int(from * 4, to * 4);
    return write(new Date(quarter * 900_000).toISOString());
  };
}
