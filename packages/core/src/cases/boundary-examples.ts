import type { Options } from '../options/types.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { added } from '../util/memo.ts';
import type { Path } from '../util/values.ts';
import { type Edge, edgesAt } from './edges.ts';
import { reachEdge } from './reach.ts';
import { isMade, type Scene, type Site, sentence } from './site.ts';
import { type Cases, casesOf, leftOut, type Missed, type SiteGroup, Survey } from './survey.ts';
import { Workbench } from './workbench.ts';

/** A valid value that is at one of the schema's edges. */
export interface BoundaryExample<T> {
  readonly value: T;
  /** Where in the value. */
  readonly path: Path;
  /** Which edge, as in "age is at min 18". */
  readonly reason: string;
}

interface ReachedEdge {
  readonly site: Site;
  readonly edge: Edge;
  readonly scene: Scene;
  readonly print: string;
}

/**
 * Valid values that together touch every bound, every listed value, every branch, each optional key present and
 * absent, and awkward text where the rules allow it.
 */
export function boundaryExamples<T = unknown>(
  schema: SchemaLike<T>,
  options?: Options<NoInfer<T>>,
): Cases<BoundaryExample<T>> {
  const bench = new Workbench(schema, options as Options | undefined);
  const survey = new Survey(bench);
  const found: ReachedEdge[] = [];
  const missed: Missed[] = survey.unreached();
  const groups = survey.all();
  for (const group of groups) {
    const site = group.sites[0] as Site;
    if ((bench.overrideAt(site.path)?.kind ?? 'parts') !== 'parts') continue;
    const { allowance } = bench;
    const { declined } = allowance;
    for (const { edge, scene } of reachEdges(bench, group)) {
      if (scene) found.push({ site, edge, scene, print: bench.printOf(scene.value) });
      if (scene || edge.hopeful || edge.entrance) continue;
      const miss = { path: site.path, reason: sentence(site, edge.what) };
      missed.push(allowance.isSpent || allowance.declined > declined ? leftOut(miss) : miss);
    }
  }

  const [root] = groups[0]?.sites ?? [];
  const list = withoutNeedless(found).map(({ site, edge, scene }) => ({
    value: bench.handOut(scene.value) as T,
    path: [...site.path],
    reason: sentence(site, edge.what),
  }));
  if (list.length === 0 && root && isMade(root))
    list.push({ value: bench.handOut(root.value) as T, path: [], reason: sentence(root, 'is typical') });
  return casesOf(list, missed);
}

/** Each edge of a place, with a value that is at it if one was found. What its first site misses, the others may reach. */
function* reachEdges(
  bench: Workbench,
  { sites, choices }: SiteGroup,
): Iterable<{ edge: Edge; scene: Scene | undefined }> {
  for (const { edge, scene } of choices.values()) yield { edge, scene: bench.allowance.isSpent ? undefined : scene() };
  const open = new Map<string, Edge>();
  for (const [i, site] of sites.entries()) {
    for (const edge of edgesAt(bench, site)) {
      if (choices.has(edge.what) || (i > 0 && !open.has(edge.what))) continue;
      const scene = bench.allowance.isSpent ? undefined : reachEdge(bench, site, edge);
      if (scene) yield { edge, scene };
      if (scene || edge.hopeful) open.delete(edge.what);
      else open.set(edge.what, edge);
    }
    if (open.size === 0 || bench.allowance.isSpent) break;
  }
  for (const edge of open.values()) yield { edge, scene: undefined };
}

/** A case that is only there to enter a part of the schema gives way to any other with the same value, or from inside. */
function withoutNeedless(found: readonly ReachedEdge[]): ReachedEdge[] {
  const real = found.filter(({ edge }) => !edge.entrance);
  const prints = new Set(real.map(({ print }) => print));
  const entered = new Set<Site>();
  for (const { site, edge } of real) {
    for (let at = edge.presence === 'absent' ? site.holder : site; at; at = at.optionOf ?? at.holder) entered.add(at);
  }
  return found.filter(({ site, edge, print }) => {
    if (!edge.entrance) return true;
    return !(edge.presence === 'present' && entered.has(site)) && added(prints, print);
  });
}
