// A part that is put into a value may upset others: a confirmation, a conditional key, an `xor`. Those are redrawn.
import { FAIL } from '../generate/draw/node.ts';
import { mergePins, type Pin } from '../generate/draw/pin.ts';
import { withOpenKey } from '../spec/variants.ts';
import { type Dictionary, type Path, reach } from '../util/values.ts';
import type { Site } from './site.ts';
import { type Workbench, withPart } from './workbench.ts';

export interface Mending {
  /** Whether the part is meant to be invalid, so that the objects around it must not judge it. */
  readonly invalid: boolean;
  /** How often an enclosing object is drawn anew, where changing only the keys that are upset does not help. */
  readonly redraws: number;
}

export const startsWith = (path: Readonly<Path>, start: Readonly<Path>): boolean =>
  start.every((key, i) => path[i] === key);

function fixing(value: unknown, names: Iterable<string>): Pin {
  const pinOf = (name: string): Pin => ({
    kind: 'value',
    value: Object.hasOwn(value as object, name) ? (value as Dictionary)[name] : undefined,
  });
  return { kind: 'parts', parts: new Map(Array.from(names, (name) => [name, pinOf(name)])) };
}

/** Whole values that are like `start` at a site, with ever more of what is around it changed. */
export function* mended(
  bench: Workbench,
  site: Site,
  start: unknown,
  { invalid, redraws }: Mending,
): Iterable<unknown> {
  let whole = start;
  for (let { holder } = site; holder; holder = holder.holder) {
    const { spec, path } = holder;
    if (spec.type === 'array' && !invalid && redraws > 0) {
      const position = String(site.path[path.length]);
      const redrawn = bench.draw(holder, holder.declared, 0, fixing(reach(whole, path), [position]));
      if (redrawn !== FAIL) yield withPart(whole, path, redrawn);
    }
    if (spec.type !== 'object') continue;
    const name = site.path[path.length] as string;
    const problems = bench
      .problems(whole, true)
      .filter((problem) => !invalid || !startsWith(problem.path, [...path, name]));
    const near = problems.filter((problem) => startsWith(problem.path, path));
    if (near.length === 0 && (invalid || problems.length === 0)) continue;

    const before = whole;
    const object = reach(before, path);
    const upset = new Set(
      near.map((problem) => problem.path[path.length]).filter((key) => key !== undefined && key !== name),
    );
    const calm = [...new Set([...spec.keys.map((key) => key.name), ...Object.keys(object as object)])].filter(
      (key) => !upset.has(key),
    );
    const loose = mergePins(bench.overrideAt(path), fixing(object, [name]));
    const pins = [...(upset.size > 0 ? [fixing(object, calm)] : []), ...Array.from({ length: redraws }, () => loose)];
    const judging = invalid ? withOpenKey(spec, name) : holder.declared;
    for (const [i, pin] of pins.entries()) {
      const redrawn = bench.draw(holder, judging, pin === loose ? i - pins.indexOf(loose) : 0, pin);
      // What fails with nothing else fixed has been searched for already.
      if (redrawn === FAIL && pin === loose) break;
      if (redrawn === FAIL) continue;
      const next = withPart(before, path, redrawn);
      if (whole === before) whole = next;
      yield next;
    }
    if (upset.size > 0)
      yield [...upset].reduce<unknown>((rest, key) => withPart(rest, [...path, key as string], undefined), before);
  }
}
