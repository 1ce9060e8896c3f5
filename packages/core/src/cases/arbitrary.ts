import fc from 'fast-check';
import type { Options } from '../options/types.ts';
import { hasLength } from '../spec/range.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { added } from '../util/memo.ts';
import { COST, sizeOf } from './allowance.ts';
import { choicesAt, type Edge, edgesAt } from './edges.ts';
import { mended } from './mend.ts';
import { reachEdge } from './reach.ts';
import { simplerAt } from './shrink/simpler.ts';
import type { Scene, Site } from './site.ts';
import { sitesIn } from './walk.ts';
import { Workbench } from './workbench.ts';

/** A value with the ones that it was shrunk from, so that shrinking never comes round to one of them again. */
interface Trail {
  readonly scene: Scene;
  readonly print: string;
  readonly before: Trail | undefined;
  /** The place that was changed to get here. */
  readonly place?: string | undefined;
  /** What is left of `limits.cases` for shrinking further. */
  readonly left: number;
}

/** How many places of one value are moved to an edge, at most. */
const EDGES = 3;
/** Moving one value to its edges may take this much of `limits.cases`. */
const FOR_EDGES = 60_000;
/** A bound beyond this length is left to `boundaryExamples`: it would slow every run down. */
const LONGEST = 2000;
/** Two keys that a custom rule keeps close together would take turns at tiny steps without end. */
const STEPS_IN_A_PLACE = 100;

class SchemaArbitrary<T> extends fc.Arbitrary<T> {
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    super();
    this.bench = bench;
  }

  generate(random: fc.Random, biasFactor: number | undefined): fc.Value<T> {
    const { bench } = this;
    const pick = <Item>(list: readonly Item[]): Item | undefined =>
      list[random.nextInt(0, Math.max(0, list.length - 1))];
    const index = random.nextInt(0, 2 ** 31 - 1);
    let scene: Scene = { value: bench.varied.at(index), index };
    const edges = random.nextInt(biasFactor === undefined ? -EDGES : -1, EDGES);
    bench.allowance.reset(Math.min(bench.allowance.limit, FOR_EDGES));
    for (let left = edges; left > 0 && sizeOf(scene.value) * COST.site < bench.allowance.left / 2; left--) {
      const site = pick(
        [...this.freeSites(scene)].filter(
          ({ spec }) => !hasLength(spec.type) || !(spec.range.max > LONGEST && spec.range.max < Infinity),
        ),
      );
      const edge = site && pick(this.edgesOf(site));
      scene = (site && edge && reachEdge(bench, site, edge)) ?? scene;
    }
    bench.allowance.reset();
    return this.offer(scene, undefined);
  }

  private edgesOf(site: Site): Edge[] {
    // The values of a long list come up by chance as often as they would here.
    const choices = site.spec.allowed.literals.length > LONGEST ? [] : choicesAt(this.bench, site);
    return [...edgesAt(this.bench, site), ...choices].filter(({ entrance }) => !entrance);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return value !== undefined && this.bench.problems(value).length === 0;
  }

  shrink(value: T, context: unknown): fc.Stream<fc.Value<T>> {
    const trail = (context as Trail | undefined) ?? {
      scene: { value, index: 0 },
      print: this.bench.printOf(value),
      before: undefined,
      left: this.bench.allowance.limit,
    };
    return new fc.Stream(this.simpler(trail));
  }

  private offer(
    scene: Scene,
    before: Trail | undefined,
    place?: string,
    print = this.bench.printOf(scene.value),
  ): fc.Value<T> {
    const trail: Trail = { scene, print, before, place, left: this.bench.allowance.left };
    return new fc.Value(this.bench.handOut(scene.value) as T, trail);
  }

  /** The sites that no override has fixed. */
  private *freeSites(scene: Scene): Iterable<Site> {
    for (const site of sitesIn(this.bench, scene, true)) if (!this.bench.overrideAt(site.path)) yield site;
  }

  private *simpler(trail: Trail): IterableIterator<fc.Value<T>> {
    const { bench } = this;
    const { scene } = trail;
    const met = new Set<string>();
    const steps = new Map<string | undefined, number>();
    for (let at: Trail | undefined = trail; at; at = at.before) {
      met.add(at.print);
      steps.set(at.place, (steps.get(at.place) ?? 0) + 1);
    }
    bench.allowance.reset(trail.left - met.size);
    for (const site of this.freeSites(scene)) {
      if (bench.allowance.isSpent) return;
      const place = site.path.join();
      if ((steps.get(place) ?? 0) >= STEPS_IN_A_PLACE) continue;
      for (const part of simplerAt(bench, site)) {
        if (bench.allowance.isSpent) return;
        const found = this.validWith(site, part);
        const print = found && bench.printOf(found.value);
        if (!found || !added(met, print as string)) continue;
        const offered = this.offer({ value: found.value, index: scene.index }, trail, place, print);
        yield offered;
        // The same arbitrary may have made other values meanwhile.
        bench.allowance.reset((offered.context as Trail).left);
      }
    }
  }

  /** Only the keys that the change upsets are drawn again, so that the rest stays as simple as it has become. */
  private validWith(site: Site, part: unknown): { value: unknown } | undefined {
    const { bench } = this;
    const plain = bench.edited(site, part);
    if ((bench.problemsOfPart(site, part) ?? bench.problems(plain)).length === 0) return { value: plain };
    for (const value of mended(bench, site, plain, { invalid: false, redraws: 0 }))
      if (bench.problems(value).length === 0) return { value };
    return undefined;
  }
}

/**
 * A fast-check arbitrary of valid values. It favours the schema's edges, and shrinks through valid values only.
 * All chance comes from fast-check, so its seed and path replay a failure.
 */
export function arbitrary<T = unknown>(schema: SchemaLike<T>, options?: Options<NoInfer<T>>): fc.Arbitrary<T> {
  return new SchemaArbitrary<T>(
    new Workbench(schema, { ...(options as Options | undefined), seed: options?.seed ?? 0 }),
  );
}
