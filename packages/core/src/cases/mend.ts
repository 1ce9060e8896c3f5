// A part that is put into a value may upset others: a confirmation, a conditional key, an `xor`. Those are redrawn.

import type { Pin } from '../generate/draw/node.ts';
import { mergePins } from '../generate/draw/pin.ts';
import { failed } from '../generate/state/failure.ts';
import type { ObjectSpec } from '../spec/types.ts';
import { withOpenKey } from '../spec/variants.ts';
import { type Dictionary, type Path, reach } from '../util/values.ts';
import type { Site } from './site.ts';
import { type Workbench, withPart } from './workbench.ts';

export interface MendOptions {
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

/** The keys of a holder, other than `name`, that Joi has a problem with. `undefined` if it needs no mending. */
function upsetKeys(
  bench: Workbench,
  whole: unknown,
  { path }: Site,
  name: string,
  invalid: boolean,
): Set<string | number> | undefined {
  const problems = bench
    .problems(whole, true)
    .filter((problem) => !invalid || !startsWith(problem.path, [...path, name]));
  const near = problems.filter((problem) => startsWith(problem.path, path));
  if (near.length === 0 && (invalid || problems.length === 0)) return undefined;
  return new Set(near.flatMap((problem) => problem.path[path.length] ?? []).filter((key) => key !== name));
}

/** An object with the key `name` kept: first with only the upset keys redrawn, and then with all the others. */
function* redrawnObjects(
  bench: Workbench,
  holder: Site,
  spec: ObjectSpec,
  object: unknown,
  name: string,
  upset: ReadonlySet<string | number>,
  { invalid, redraws }: MendOptions,
): Iterable<unknown> {
  const judging = invalid ? withOpenKey(spec, name) : holder.declared;
  if (upset.size > 0) {
    const all = new Set([...spec.keys.map((key) => key.name), ...Object.keys(object as object)]);
    const redrawn = bench.draw(
      holder,
      judging,
      0,
      fixing(
        object,
        [...all].filter((key) => !upset.has(key)),
      ),
    );
    if (!failed(redrawn)) yield redrawn;
  }
  const loose = mergePins(bench.overrideAt(holder.path), fixing(object, [name]));
  for (let attempt = 0; attempt < redraws; attempt++) {
    const redrawn = bench.draw(holder, judging, attempt, loose);
    // What fails with nothing else fixed has been searched for already.
    if (failed(redrawn)) return;
    yield redrawn;
  }
}

/** Whole values that are like `start` at a site, with ever more of what is around it changed. */
export function* mended(bench: Workbench, site: Site, start: unknown, options: MendOptions): Iterable<unknown> {
  let whole = start;
  for (let { holder } = site; holder; holder = holder.holder) {
    const { spec, path } = holder;
    const name = site.path[path.length] as string;
    const before = whole;
    if (spec.type === 'array' && !options.invalid && options.redraws > 0) {
      const redrawn = bench.draw(holder, holder.declared, 0, fixing(reach(before, path), [String(name)]));
      if (!failed(redrawn)) yield withPart(before, path, redrawn);
    }
    if (spec.type !== 'object') continue;
    const upset = upsetKeys(bench, before, holder, name, options.invalid);
    if (!upset) continue;
    for (const redrawn of redrawnObjects(bench, holder, spec, reach(before, path), name, upset, options)) {
      const next = withPart(before, path, redrawn);
      if (whole === before) whole = next;
      yield next;
    }
    if (upset.size > 0)
      yield [...upset].reduce<unknown>((rest, key) => withPart(rest, [...path, key], undefined), before);
  }
}
