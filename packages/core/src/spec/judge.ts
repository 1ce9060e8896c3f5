import type { Dictionary, Path } from '../util/values.ts';
import type { JoiPreferences, Report, Schema, Shadow, State } from './internals.ts';
import type { Preferences } from './preferences.ts';
import { withStallGuard } from './stall-guard.ts';
import type { Reference, Spec } from './types.ts';

/** The schemas that enclose a value, innermost first. Links are looked up in it. */
export interface Scope {
  readonly schema: Schema;
  readonly key: string | undefined;
  readonly outer: Scope | undefined;
}

/** Where a value stands, as far as Joi can see from it. */
export interface Surroundings {
  readonly context: object | undefined;
  readonly scope: Scope | undefined;
  path(): Path;
  /** The enclosing objects and arrays, innermost first. */
  ancestors(): unknown[];
}

export interface Verdict {
  /** Joi's output. */
  readonly value: unknown;
  readonly error: Report | undefined;
  /** Whether the verdict depends on the ancestors. */
  readonly looked: boolean;
  /** Whether Joi threw or would have stalled, so that there is no real verdict. */
  readonly threw?: boolean;
  readonly shadow: Shadow | undefined;
}

export const NOWHERE: Surroundings = { context: undefined, scope: undefined, path: () => [], ancestors: () => [] };

interface LazyState extends State {
  around: Surroundings;
  seen: unknown[] | undefined;
}

const models = new WeakMap<State, object>();

/** A state of Joi's own class that works out the ancestors only if something asks for them. */
function stateAt({ toolkit }: Preferences, around: Surroundings): LazyState {
  let model = models.get(toolkit.state);
  if (!model) {
    model = Object.create(Object.getPrototypeOf(toolkit.state), {
      ancestors: {
        get(this: LazyState) {
          this.seen ??= this.around.ancestors();
          return this.seen;
        },
      },
    }) as object;
    models.set(toolkit.state, model);
  }
  const state: LazyState = Object.create(model);
  const mainstay = Object.create(Object.getPrototypeOf(toolkit.state.mainstay));
  mainstay.externals = [];
  mainstay.warnings = [];
  mainstay.tracer = (toolkit.state.mainstay as Dictionary).tracer;
  mainstay.links = around.scope ? new Map() : null;
  mainstay.shadow = null;
  mainstay._snapshots = [];
  state.around = around;
  state.seen = undefined;
  state.path = around.path();
  state.mainstay = mainstay;
  state.schemas = null;
  if (around.scope) {
    state.schemas = [];
    for (let at: Scope | undefined = around.scope; at; at = at.outer) state.schemas.push(at);
  }
  return state;
}

function withContext({ joi }: Preferences, { context }: Surroundings): JoiPreferences {
  return context ? { ...joi, context } : joi;
}

/** Asks Joi about one value in its place. `external` rules are not run, and an exception counts as a rejection. */
export function judge(spec: Spec, value: unknown, around: Surroundings, ignorePresence = false): Verdict {
  const state = stateAt(spec.inherited, around);
  const preferences = withContext(spec.inherited, around);
  try {
    const schema = ignorePresence ? withoutPresence(spec.schema) : spec.schema;
    // A link may lead anywhere in the outermost schema.
    const outermost = state.schemas?.at(-1)?.schema ?? spec.schema;
    const result = withStallGuard(outermost, () => schema.$_validate(value, state, preferences));
    const shadow = state.mainstay.shadow ?? undefined;
    return { value: result.value, error: result.errors?.[0], looked: state.seen !== undefined, shadow };
  } catch (thrown) {
    return {
      value,
      error: thrown instanceof Error ? thrown : new Error(String(thrown)),
      looked: true,
      threw: true,
      shadow: undefined,
    };
  }
}

const relaxed = new WeakMap<Schema, Schema>();

function withoutPresence(schema: Schema): Schema {
  let clone = relaxed.get(schema);
  if (!clone) {
    clone = schema.clone();
    clone._flags.presence = 'optional';
    relaxed.set(schema, clone);
  }
  return clone;
}

/** What a reference to a judged value sees: Joi's output, with stripped and raw parts put back as converted. */
export function referencedValue({ value, shadow }: Verdict, path: Path): unknown {
  if (!shadow?._values) return value;
  const overlay = (output: unknown, at: Path, node: unknown): unknown => {
    const seen = shadow.get(at) ?? output;
    if (!(node instanceof Map) || node.size === 0 || typeof seen !== 'object' || seen === null) return seen;
    const clone = (Array.isArray(seen) ? [...seen] : { ...seen }) as Dictionary;
    for (const [key, inner] of node) clone[key] = overlay(clone[key], [...at, key], inner);
    return clone;
  };
  const own = path.reduce<unknown>(
    (node, key) => (node as Map<unknown, unknown> | undefined)?.get(key),
    shadow._values,
  );
  return overlay(value, path, own);
}

/** What Joi resolves a reference to. `own` is the value itself, if it is known. Throws if it points above the root. */
export function resolve(reference: Reference, preferences: Preferences, around: Surroundings, own?: unknown): unknown {
  const state = stateAt(preferences, around);
  if (reference.shift) state.seen = around.ancestors().slice(reference.shift);
  return reference.source.resolve(own, state, withContext(preferences, around), null, { in: true });
}

/** A rejection in words. */
export function explain(error: Report): { rule: string | undefined; message: string; path: Path } {
  const path = (error.path ?? []).filter((key) => typeof key !== 'object');
  return { rule: error.code, message: reportText(error), path };
}

function reportText(error: Report): string {
  try {
    return error instanceof Error ? error.message : error.toString();
  } catch {
    // Joi cannot print some values, and the user's template may throw.
    return `it breaks ${error.code}`;
  }
}
