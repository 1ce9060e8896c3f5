// How a job's records lie in a collection: which key goes to which path, and in what type.
import { hasField, isEmpty, type Job, type Narrowing, specAt } from '@joinery/core/adapter/seeding';
import type { Bson } from './bson/classes.ts';
import { rawOf } from './bson/keys.ts';
import type { Source } from './connection.ts';
import type { CollectionOptions } from './driver.ts';
import type { MongoOptions } from './options.ts';
import { schemaShape } from './shapes/model.ts';
import { objectIdsShape } from './shapes/object-ids.ts';
import { keysOfPath, knowsKey, pathOfKey, pathsIn, shapesAt } from './shapes/paths.ts';
import { allOf, type Limits, type Shape, tryCast } from './shapes/shape.ts';
import { validatorShapes } from './shapes/validator.ts';

type Spec = Job['spec'];

/** Where the models of one collection differ, the first has the last word. */
export function modelShape({ models }: Source): Shape {
  return allOf(models.toReversed().map(({ schema }) => schemaShape(schema)));
}

/** Whether limits ask no more than the schema does. Narrowing to them would only change what a seed gives. */
function isImplied({ type, ...others }: Limits, spec: Spec): boolean {
  return spec.type === type && Object.keys(others).length === 0;
}

/** The overridden keys that a nested object of the schema lacks. One that lists no keys takes any. */
function lackingInnerKeys({ spec, overriddenPaths }: Job): string[] {
  if (spec.type !== 'object') return [];
  const listsKeys = (path: readonly string[]): boolean => {
    const object = specAt(spec, path, false);
    return object?.type === 'object' && object.keys.length > 0;
  };
  return overriddenPaths
    .filter((path) => path.length > 1 && !specAt(spec, path) && path.every((_, i) => listsKeys(path.slice(0, i))))
    .map((path) => path.join('.'));
}

/** Limits for a value, and for the items of a list at any depth. */
export function narrowingOf(limits: Limits, fits: Narrowing['fits']): Narrowing {
  const narrowing: Narrowing & { items?: Narrowing } = { ...limits, fits };
  narrowing.items = narrowing;
  return narrowing;
}

export class Layout {
  /** The models', the validator's and that of `objectIds`, in this order. */
  readonly shape: Shape;
  /** The keys that only an override or a reference has. */
  readonly addedKeys: readonly string[];
  private readonly job: Job<MongoOptions>;

  constructor(job: Job<MongoOptions>, source: Source, options: CollectionOptions, bson: Bson) {
    this.job = job;
    const model = modelShape(source);
    const objectIds = (job.options.objectIds ?? []).map((key) => pathOfKey(model, key));
    this.shape = allOf([model, ...validatorShapes(options, bson), objectIdsShape(objectIds, bson)]);
    // Any other override is likely a typing error, and one for a key that Joi strips is not meant to be stored.
    const isStored = (key: string): boolean =>
      (key === '_id' || knowsKey(this.shape, key)) && !specAt(job.spec, [key], false)?.stripped;
    const referring = job.references.map(({ key }) => key).filter((key) => !key.includes('.'));
    const keys = new Set([...[...job.overridden].filter(isStored), ...referring]);
    const nested = lackingInnerKeys(job).filter((key) => knowsKey(this.shape, key));
    this.addedKeys = [...[...keys].filter((key) => !hasField(job, key)), ...nested];
  }

  /** The schema's spec for a key, or for the items of a list. */
  specOf(key: string): Spec | undefined {
    return specAt(this.job.spec, key.split('.'));
  }

  pathOf(key: string): string {
    return pathOfKey(this.shape, key);
  }

  /** The key that records have for a stored path. */
  keyOf(path: string): string | undefined {
    const isMade = (key: string): boolean =>
      this.specOf(key) !== undefined || this.addedKeys.some((added) => `${key}.`.startsWith(`${added}.`));
    return keysOfPath(this.shape, path).find(isMade);
  }

  shapeAt(path: string): Shape {
    return allOf(shapesAt(this.shape, path));
  }

  /** What the stored types ask of the drawn values, by key. */
  narrowings(): Map<string, Narrowing> {
    const narrowings = new Map<string, Narrowing>();
    const specAtPath = (path: string): Spec | undefined => this.specOf(this.keyOf(path) ?? '');
    for (const path of pathsIn(this.shape, (one) => specAtPath(one) !== undefined)) {
      const [key, spec, shape] = [this.keyOf(path) as string, specAtPath(path) as Spec, this.shapeAt(path)];
      if (!shape.limits || this.job.overridden.has(key)) continue;
      const fits = (value: unknown): boolean =>
        isEmpty(value) || tryCast(shape, rawOf(value), { path, origin: () => '' }) !== undefined;
      if (isImplied(shape.limits, spec) && spec.allowed.literals.every(fits)) continue;
      const isTimestamp = shape.limits.type === 'date' && spec.type === 'number';
      narrowings.set(key, narrowingOf(isTimestamp ? { type: 'number', step: 1 } : shape.limits, fits));
    }
    return narrowings;
  }
}
