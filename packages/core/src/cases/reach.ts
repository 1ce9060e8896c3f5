import { failed } from '../generate/state/failure.ts';
import { ownReferences } from '../spec/traits.ts';
import type { Edge } from './edges.ts';
import { mended } from './mend.ts';
import type { Scene, Site } from './site.ts';
import { sitesIn } from './walk.ts';
import type { Workbench } from './workbench.ts';

/** Only the nearest parts are worth redrawing other keys for. */
const MENDED_PARTS = 3;

/** A valid whole with one of an edge's parts at its site. */
export function reachEdge(bench: Workbench, site: Site, edge: Edge): Scene | undefined {
  const { scene, spec } = site;
  // The keys that a part refers to may be able to follow it.
  const refers = ownReferences(spec).length > 0;
  const sameBranch = (other: Site): boolean =>
    other.id === site.id && other.turns.every(({ outcome }, i) => outcome === site.turns[i]?.outcome);
  let mendings = 0;
  for (const part of edge.parts()) {
    if (bench.allowance.isSpent) return undefined;
    if (failed(part)) continue;
    const fits = part === undefined || spec.type === 'link' || bench.takes(site, part);
    if (!fits && !refers) continue;
    if (part === site.value) return scene;
    const value = bench.edited(site, part);
    if (fits && (bench.problemsOfPart(site, part) ?? bench.problems(value)).length === 0)
      return { value, index: scene.index };
    if (mendings++ >= MENDED_PARTS) continue;
    for (const other of mended(bench, site, value, { invalid: false, redraws: 3 })) {
      const found = { value: other, index: scene.index };
      if (bench.problems(other).length > 0) continue;
      if (part === undefined || [...sitesIn(bench, found)].some(sameBranch)) return found;
    }
  }
  return undefined;
}
