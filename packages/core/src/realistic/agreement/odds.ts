// How likely the values are that are not made but chosen: booleans, listed values, and having no value at all.

import { hashText } from '../../random/hash.ts';
import { cached } from '../../util/memo.ts';
import type { Lexicon } from '../lexicon.ts';
import type { Setting } from '../setting.ts';
import type { Hint } from '../types.ts';
import { fileTypeOf, knownFileType } from './file.ts';
import { PLACE_PARTS, type PlacePart } from './gazetteer.ts';
import { knownAsFemale, saysFemale } from './person.ts';
import { suitsPlace } from './place.ts';
import { ENDED, REMOVED, stageOfStatus, stageOfWord } from './stages.ts';

/** The weight of a listed value, where an ordinary one has 1. */
export type Weigher = (setting: Setting, value: unknown) => number;

const RARE = 0.04;
const SELDOM =
  /^(admin|superadmin|superuser|root|staff|featured|spam|flagged|hidden|private|pinned|urgent|test|debug|inactive|vip|fraud)$/;
const MOSTLY =
  /^(active|enabled|visible|available|valid|published|verified|approved|confirmed|public|instock|current|alive)$/;
const AGREED = /^(terms|agree|agreed|consent|tos)$/;
const SHARED = hashText('has happened');

const isEnding = (stage: number | undefined): boolean => stage === ENDED || stage === REMOVED;
const hasValue = (value: unknown): boolean => value !== undefined && value !== null && value !== '';

/** Whether what a key stands for has happened, if the record's status tells. */
function hasHappened(setting: Setting, { related, event }: Hint): boolean | undefined {
  const status = setting.sibling(related.status);
  const [reached, own] = [stageOfStatus(status), stageOfWord(event ?? '')];
  if (own === undefined || typeof status !== 'string') return undefined;
  if (status.toLowerCase().slice(0, 5) === event?.slice(0, 5)) return true;
  if (isEnding(own)) return own === ENDED ? false : undefined;
  if (reached === undefined) return undefined;
  return isEnding(reached) ? own <= 1 : reached >= own;
}

/** How often a flag is set, if its name or the other keys tell. */
export function flagOdds(hint: Hint): ((setting: Setting) => number) | undefined {
  const { words, event, related } = hint;
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  const usual = isEnding(stageOfWord(event ?? ''))
    ? RARE
    : has(SELDOM)
      ? 0.1
      : has(AGREED)
        ? 0.97
        : has(MOSTLY)
          ? 0.85
          : undefined;
  const odds = words.includes('not') ? undefined : usual;
  if (related.status === undefined && related.date === undefined) return odds === undefined ? undefined : () => odds;
  return (setting) => {
    const known = hasValue(setting.sibling(related.date)) || hasHappened(setting, hint);
    return known === undefined ? (odds ?? 0.5) : Number(known);
  };
}

/** How often a key that may be empty has a value, if its name or the other keys tell. */
export function valueOdds(hint: Hint): ((setting: Setting) => number | undefined) | undefined {
  const { event, related, isFlag } = hint;
  const stage = stageOfWord(event ?? '');
  if (stage === undefined || stage === 0 || isFlag) return undefined;
  return (setting) => {
    const flag = setting.sibling(related.flag);
    const known = hasValue(flag) ? Boolean(flag) : hasHappened(setting, hint);
    if (known !== undefined || !isEnding(stage)) return known === undefined ? undefined : Number(known);
    // When, why and by whom it was deleted are there together.
    return Number(setting.aside(setting.owner ^ SHARED ^ stage).chance(RARE));
  };
}

function statusWeigher({ reached }: Hint): Weigher {
  const weightOf = (value: unknown): number => {
    const stage = stageOfStatus(value);
    if (stage === undefined) return /^(inactive|error|spam)$/i.test(String(value)) ? 0.3 : 1;
    // A date that is always there says how far the record has come.
    return stage === REMOVED ? 0.1 : stage === ENDED ? 0.25 : stage < reached ? 0.05 : 1;
  };
  const known = new Map<unknown, number>();
  return (_, value) => known.get(value) ?? cached(known, value, () => weightOf(value));
}

const agreeing = (isAgreed: boolean): number => (isAgreed ? 1 : 1e-9);

function sexWeigher(lexicon: Lexicon, hint: Hint): Weigher {
  return (setting, value) => {
    const [own, known] = [saysFemale(value), knownAsFemale(setting, lexicon, hint)];
    return own === undefined ? 0.15 : agreeing(known === undefined || own === known);
  };
}

function agreementWeigher(hint: Hint, role: string): Weigher | undefined {
  const { low, high } = hint.related;
  if (low ?? high)
    return (setting, value) =>
      agreeing(!(Number(value) < Number(setting.sibling(low)) || Number(value) > Number(setting.sibling(high))));
  if (PLACE_PARTS.includes(role as PlacePart))
    return (setting, value) => agreeing(suitsPlace(setting, hint, role as PlacePart, value));
  if (role !== 'mimetype' && role !== 'extension') return undefined;
  return (setting, value) => {
    const known = knownFileType(setting, hint);
    return agreeing(!known || known.mediaType === fileTypeOf(value)?.mediaType);
  };
}

/** What makes some of a key's listed values likelier than others, if anything does. */
export function weigherFor(hint: Hint, lexicon: Lexicon): Weigher | undefined {
  const role = hint.kind?.role ?? '';
  const odds = hint.isFlag ? flagOdds(hint) : undefined;
  if (odds) return (setting, value) => (value === null ? 0.1 : value ? odds(setting) : 1 - odds(setting));
  if (role === 'status') return statusWeigher(hint);
  if (role === 'gender' || role === 'salutation') return sexWeigher(lexicon, hint);
  return hint.hasRelated ? agreementWeigher(hint, role) : undefined;
}
