// The routes of hapi.
import { type Dictionary, isLiveSchema, type Route } from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import type { HapiServer, Middleware } from '../application.ts';
import { PARTS, type Part } from '../route.ts';
import { methodsOf } from './chain.ts';
import { addSightings, type Sighting } from './marks.ts';
import type { OwnerOf } from './owners.ts';
import { type Caller, tryValidator } from './trial.ts';

interface Settings {
  readonly validate: Dictionary & { readonly options?: Joi.ValidationOptions };
  readonly response?: {
    readonly schema?: unknown;
    readonly status?: Dictionary;
    readonly options?: Joi.ValidationOptions;
  };
  readonly payload?: { readonly allow?: readonly string[] | null } | null;
  readonly description?: string;
  readonly notes?: string | readonly string[];
  readonly tags?: readonly string[];
  readonly isInternal?: boolean;
  readonly plugins?: { readonly joinery?: false };
}

/** hapi compiles `false` with a small validator of its own, which looks like Joi but cannot describe itself. */
const isJoiSchema = (rule: unknown): rule is Joi.Schema => isLiveSchema(rule) && 'describe' in rule;

/** A rule is a schema, or a function that may ask one. */
async function sightingsOf(route: Route, part: Part, { validate }: Settings, ownerOf: OwnerOf): Promise<Sighting[]> {
  const rule = validate[part === 'body' ? 'payload' : part];
  const preferences = validate.options;
  if (isJoiSchema(rule)) return [{ part, schema: rule, preferences }];
  if (typeof rule !== 'function') return [];
  const call: Caller = (step, request) => step(request[part], { ...preferences, context: {} });
  return tryValidator(route, rule as Middleware, call, ownerOf);
}

function responsesOf({ response: { schema, status, options = {} } = {} }: Settings): Route['responses'] {
  const { context: _, ...preferences } = options;
  const entries = Object.entries({ 200: schema, ...status }).filter(([, one]) => isJoiSchema(one)) as [
    string,
    Joi.Schema,
  ][];
  const own = entries.map(([code, one]) => [code, Object.keys(preferences).length > 0 ? one.prefs(preferences) : one]);
  return own.length > 0 ? Object.fromEntries(own) : undefined;
}

function bodyTypeOf({ payload }: Settings): Route['bodyType'] {
  const allowed = [payload?.allow ?? 'json'].flat().join();
  if (allowed.includes('json')) return undefined;
  return allowed.includes('urlencoded') ? 'form' : allowed.includes('multipart') ? 'multipart' : undefined;
}

async function routeOf(method: string, path: string, settings: Settings, ownerOf: OwnerOf): Promise<Route> {
  const { description: summary, notes, tags } = settings;
  const described = {
    summary,
    description: notes && [notes].flat().join('\n\n'),
    tags,
    responses: responsesOf(settings),
    bodyType: bodyTypeOf(settings),
  };
  const route: Route = { method, path, ...Object.fromEntries(Object.entries(described).filter(([, value]) => value)) };
  const sightings: Sighting[] = [];
  for (const part of PARTS) sightings.push(...(await sightingsOf(route, part, settings, ownerOf)));
  addSightings(route, sightings);
  return route;
}

export async function hapiRoutes(server: HapiServer, ownerOf: OwnerOf): Promise<Route[]> {
  const routes: Route[] = [];
  for (const entry of server.table()) {
    const settings = entry.settings as unknown as Settings;
    if (settings.isInternal || settings.plugins?.joinery === false) continue;
    const path = entry.path.replace(/\{(\w+)[^}]*\}/g, '{$1}');
    for (const method of methodsOf([entry.method], path)) routes.push(await routeOf(method, path, settings, ownerOf));
  }
  return routes;
}
