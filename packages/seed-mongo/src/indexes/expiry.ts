// Keeps the dates under a TTL index late enough for their documents to outlive the seeding, by the real clock.

import { types } from 'node:util';
import {
  type BadValue,
  type Dictionary,
  isEmpty,
  type Job,
  type Narrowing,
  SeedProblem,
} from '@joinery/core/adapter/seeding';
import { rawOf } from '../bson/keys.ts';
import type { IndexInfo } from '../driver.ts';
import { type Layout, narrowingOf } from '../layout.ts';
import { valuesAt } from '../lists.ts';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const YEAR = 365 * DAY;
/** How long a document lives at least, the best first. The clock is rounded to it, so that a seed repeats meanwhile. */
const MARGINS = [DAY, 60 * MINUTE, 10 * MINUTE, MINUTE, 10_000, 1000];

type Spec = Job['spec'];

export interface Expiry {
  readonly index: IndexInfo;
  readonly key: string;
  readonly path: string;
  readonly min: number;
  readonly max: number | undefined;
}

/** The times that the schema allows. Those of text are not known. */
function spanOf(spec: Spec, now: number): { earliest: number; latest: number } {
  const { min, max } = spec.type === 'date' || spec.type === 'number' ? spec.range : { min: -Infinity, max: Infinity };
  const { past = false, future = false } = spec.type === 'date' ? spec : {};
  const isOpen = spec.bounds.length > 0 || spec.type === 'conditional' || spec.type === 'alternatives';
  return { earliest: future || isOpen ? Infinity : min, latest: past ? Math.min(max, now) : max };
}

function windowOf(spec: Spec, life: number, now: number): Pick<Expiry, 'min' | 'max'> | undefined {
  const { earliest, latest } = spanOf(spec, now);
  // A time of creation should not lie ahead, unless the document would otherwise be gone within minutes.
  const inThePast = MARGINS.filter((margin) => margin >= 10 * MINUTE && margin * 4 <= life);
  for (const margin of [...inThePast, ...MARGINS]) {
    const clock = Math.floor(now / margin) * margin;
    const min = clock + 2 * margin - life;
    const endsNow = min < clock && min > clock - YEAR && earliest < clock;
    if (min < latest) return { min, max: endsNow ? clock : undefined };
  }
  return undefined;
}

/** Only a date expires. Text and numbers become dates where a model or a validator says so. */
function isStoredAsDate(spec: Spec, layout: Layout, path: string): boolean {
  const type = layout.shapeAt(path).limits?.type;
  return type ? type === 'date' : ['date', 'alternatives', 'conditional'].includes(spec.type);
}

/** An overridden date is left alone, as it may be meant to expire. */
export function expiriesOf(job: Job, layout: Layout, indexes: readonly IndexInfo[]): Expiry[] {
  const now = Date.now();
  return indexes.flatMap((index) => {
    const [path = '', ...others] = Object.keys(index.key);
    const [life, key] = [Number(index.expireAfterSeconds) * 1000, layout.keyOf(path) ?? ''];
    const spec = layout.specOf(key);
    if (
      !spec ||
      Number.isNaN(life) ||
      others.length > 0 ||
      job.overridden.has(key) ||
      !isStoredAsDate(spec, layout, path)
    )
      return [];
    const window = windowOf(spec, life, now);
    if (window) return [{ index, key, path, ...window }];
    if (index.partialFilterExpression || job.count === 0) return [];
    throw new SeedProblem({ table: job.name, rule: index.name, problem: tooEarly(index, key) });
  });
}

function tooEarly({ name }: IndexInfo, key: string): string {
  return `the TTL index "${name}" would delete the documents at once, as the schema gives "${key}" no date that is late enough. Allow later dates, or override the key`;
}

export function narrowByExpiry({ key, min, max }: Expiry, layout: Layout, before: Narrowing | undefined): Narrowing {
  const fits = (value: unknown): boolean =>
    (before?.fits(value) ?? true) &&
    [rawOf(value)].flat().every((one) => isEmpty(one) || !(new Date(one as string).getTime() < min));
  const type = layout.specOf(key)?.type === 'number' ? 'number' : 'date';
  return narrowingOf({ ...before, type, min: Math.max(min, before?.min ?? min), max }, fits);
}

/** Finds a date that narrowing did not reach, as in text with a pattern of its own. */
export function findExpired(job: Job, expiries: readonly Expiry[], document: Dictionary): BadValue | undefined {
  const expired = expiries.find(
    ({ index, key, path, min }) =>
      !index.partialFilterExpression &&
      !job.overridden.has(key.split('.')[0] as string) &&
      valuesAt(document, path.split('.')).some((value) => types.isDate(value) && value.getTime() < min),
  );
  return expired && { key: expired.index.name, reason: tooEarly(expired.index, expired.key) };
}
