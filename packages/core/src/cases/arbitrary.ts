import fc from 'fast-check';
import type { Options } from '../options/types.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { fingerprint } from '../util/fingerprint.ts';
import { added } from '../util/memo.ts';
import { choicesAt, edgesAt } from './edges.ts';
import { mended } from './mend.ts';
import { reachEdge } from './reach.ts';
import { simplerAt } from './shrink/simpler.ts';
import type { Scene, Site } from './site.ts';
import { sitesIn } from './walk.ts';
import { Workbench, withPart } from './workbench.ts';

/** A value with the ones that it was shrunk from, so that shrinking never comes round to one of them again. */
interface Trail {
  readonly scene: Scene;
  readonly print: string;
  readonly before: Trail | undefined;
  /** The place that was changed to get here. */
  readonly place?: string | undefined;
}

/** How many places of one value are moved to an edge, at most. */
const EDGES = 3;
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
    for (let left = random.nextInt(biasFactor === undefined ? -EDGES : -1, EDGES); left > 0; left--) {
      const site = pick(
        this.freeSites(scene).filter(
          ({ spec }) =>
            spec.type === 'number' || spec.type === 'date' || !(spec.range.max > LONGEST && spec.range.max < Infinity),
        ),
      );
      const edge =
        site && pick([...edgesAt(bench, site), ...choicesAt(bench, site)].filter(({ entrance }) => !entrance));
      scene = (site && edge && reachEdge(bench, site, edge)) ?? scene;
    }
    return this.offer(scene, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return value !== undefined && this.bench.problems(value).length === 0;
  }

  shrink(value: T, context: unknown): fc.Stream<fc.Value<T>> {
    const trail = (context as Trail | undefined) ?? {
      scene: { value, index: 0 },
      print: fingerprint(value),
      before: undefined,
    };
    return new fc.Stream(this.simpler(trail));
  }

  private offer(scene: Scene, before: Trail | undefined, place?: string): fc.Value<T> {
    return new fc.Value(this.bench.handOut(scene.value) as T, {
      scene,
      print: fingerprint(scene.value),
      before,
      place,
    });
  }

  /** The sites that no override has fixed. */
  private freeSites(scene: Scene): Site[] {
    const isFree = ({ path }: Site): boolean => this.bench.overrideAt(path) === undefined;
    return [...sitesIn(this.bench, scene, true)].filter(isFree);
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
    for (const site of this.freeSites(scene)) {
      const place = site.path.join();
      if ((steps.get(place) ?? 0) >= STEPS_IN_A_PLACE) continue;
      for (const part of simplerAt(bench, site)) {
        const plain = withPart(scene.value, site.path, part);
        // Only the keys that the change upsets are drawn again, so that the rest stays as simple as it has become.
        const options =
          bench.problems(plain).length === 0 ? [plain] : mended(bench, site, plain, { invalid: false, redraws: 0 });
        for (const value of options) {
          if (value !== plain && bench.problems(value).length > 0) continue;
          if (added(met, fingerprint(value))) yield this.offer({ value, index: scene.index }, trail, place);
          break;
        }
      }
    }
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
