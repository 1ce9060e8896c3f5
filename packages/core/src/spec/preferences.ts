import type Joi from 'joi';
import { cached } from '../util/memo.ts';
import type { JoiPreferences, Presence, Schema } from './internals.ts';
import type { Toolkit } from './toolkit.ts';
import type { Spec } from './types.ts';

/** Joi's preferences at one place in a schema. Equal ones are one object, which holds the specs read under them. */
export interface Preferences {
  readonly toolkit: Toolkit;
  readonly joi: JoiPreferences;
  /** Only a presence that was asked for: Joi's own default does not make a key optional for Joinery. */
  readonly presence: Presence | undefined;
  readonly specs: WeakMap<Schema, Spec>;
}

/** The preferences that decide what is valid. `context` does too, but it belongs to a run. */
const DECISIVE = [
  'allowUnknown',
  'convert',
  // Without it, a rule that throws may be reached after one that a failover would have made up for.
  'abortEarly',
  'dateFormat',
  'noDefaults',
  'nonEnumerables',
  'presence',
  'skipFunctions',
  'stripUnknown',
] as const;

const known = new WeakMap<Toolkit, Map<string, Preferences>>();

function intern(toolkit: Toolkit, joi: JoiPreferences, presence: Presence | undefined): Preferences {
  const id = JSON.stringify([presence, ...DECISIVE.map((name) => joi[name])]);
  const all = cached(known, toolkit, () => new Map());
  return cached(all, id, () => ({ toolkit, joi, presence, specs: new WeakMap() }));
}

export function rootPreferences(toolkit: Toolkit, given?: Joi.ValidationOptions): Preferences {
  return nestPreferences(intern(toolkit, toolkit.preferences, undefined), given);
}

export function nestPreferences(outer: Preferences, own: JoiPreferences | null | undefined): Preferences {
  if (!own) return outer;
  const changes = DECISIVE.filter((name) => own[name] !== undefined).map((name) => [name, own[name]]);
  if (changes.length === 0) return outer;
  return intern(outer.toolkit, { ...outer.joi, ...Object.fromEntries(changes) }, own.presence ?? outer.presence);
}

/** The preferences that decide what is valid, as `validate` takes them. */
export function decisiveOf({ joi }: Preferences): Joi.ValidationOptions {
  return Object.fromEntries(DECISIVE.filter((name) => name !== 'abortEarly').map((name) => [name, joi[name]]));
}
