// What objects and arrays refuse beyond their rules: keys that do not belong or go together, items that do not fit.
import { basic, within } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import type { ArraySpec, Dependency, ObjectSpec, Spec } from '../../spec/types.ts';
import { unrestricted, withoutDependency } from '../../spec/variants.ts';
import { type Dictionary, isPrimitive, reach } from '../../util/values.ts';
import { itemAt, type Site } from '../site.ts';
import { nearMisses } from '../texts.ts';
import { type Workbench, withItem, withPart } from '../workbench.ts';
import { type Breach, breach } from './breach.ts';

type KeyPath = readonly string[];
/** Joi's code, the keys that are there, and those that are not. */
type Mismatch = readonly [type: string, present: readonly KeyPath[], absent: readonly KeyPath[]];

function mismatchesOf({ rule, key, peers }: Dependency): Mismatch[] {
  const but = (peer: KeyPath): KeyPath[] => peers.filter((other) => other !== peer);
  const none: Mismatch = ['object.missing', [], peers];
  const twos = (type: string): Mismatch[] => peers.slice(1).map((peer) => [type, [peers[0] as KeyPath, peer], []]);
  switch (rule) {
    case 'and':
      return peers.length > 1 ? peers.map((peer) => ['object.and', but(peer), [peer]]) : [];
    case 'nand':
      return [['object.nand', peers, []]];
    case 'or':
      return [none];
    case 'xor':
      return [none, ...twos('object.xor')];
    case 'oxor':
      return twos('object.oxor');
    case 'with':
      return peers.map((peer) => ['object.with', [key as KeyPath, ...but(peer)], [peer]]);
    default:
      return peers.map((peer) => ['object.without', [key as KeyPath, peer], but(peer)]);
  }
}

function* dependencyBreaches(bench: Workbench, site: Site, spec: ObjectSpec): Iterable<Breach> {
  for (const [position, dependency] of spec.dependencies.entries()) {
    const without = withoutDependency(spec, position);
    for (const [type, present, absent] of mismatchesOf(dependency)) {
      const names = (paths: readonly KeyPath[]): string => paths.map((path) => path.join('.')).join(' and ');
      const demands = [
        ...present.map((path) => within(path, basic(spec, 'present'))),
        ...absent.map((path) => within(path, basic(spec, 'absent'))),
      ];
      function* parts(): Iterable<unknown> {
        const emptied = (start: unknown): unknown =>
          absent.reduce(
            (rest, path) => (isPrimitive(reach(rest, path.slice(0, -1))) ? rest : withPart(rest, [...path], undefined)),
            start,
          );
        const hasAll = (value: unknown): boolean => present.every((path) => reach(value, path) !== undefined);
        if (hasAll(site.value)) yield emptied(site.value);
        for (const value of bench.draws(site, demands.reduce(meet, without), 4))
          if (hasAll(value)) yield emptied(value);
        // The other dependencies may leave no way to break just this one.
        const free = { ...spec, dependencies: [], checked: false };
        for (const value of bench.draws(site, free, 2)) if (hasAll(value)) yield emptied(value);
      }
      const state = [present.length > 0 && `has ${names(present)}`, absent.length > 0 && `lacks ${names(absent)}`]
        .filter(Boolean)
        .join(' and ');
      yield { type, what: `${state}, against ${dependency.rule}()`, parts };
    }
  }
}

export function* objectBreaches(bench: Workbench, site: Site, spec: ObjectSpec): Iterable<Breach> {
  const object = site.value as Dictionary;
  const plus = (name: string, value: unknown): unknown => withPart(object, [name], value);
  function* strays(): Iterable<unknown> {
    // A key that nearly matches a pattern, with a value that would do, shows that it is the name that is refused.
    const extra = Object.keys(object).find((name) => !spec.keys.some((key) => key.name === name));
    for (const name of extra ? nearMisses(extra) : []) yield plus(name, object[extra as string]);
    for (const name of ['unknownKey', '?', '0', 'X']) yield plus(name, 'text');
  }
  if (!spec.open)
    yield { type: 'object.unknown', what: 'has an unknown key', parts: strays, hopeful: spec.patterns.length > 0 };
  yield* dependencyBreaches(bench, site, spec);
  for (const { from, to, override } of spec.renames) {
    if (override || typeof from !== 'string' || to === undefined) continue;
    const value = object[to] ?? object[from] ?? 'text';
    yield breach('object.rename.override', `has both ${from} and ${to}`, withPart(plus(from, value), [to], value));
  }
  if (spec.patterns.some(({ matches }) => matches)) {
    const loose = {
      ...spec,
      checked: false,
      patterns: spec.patterns.map((pattern) => ({ ...pattern, matches: undefined })),
    };
    const parts = () => [
      ...Object.keys(object)
        .reverse()
        .slice(0, 4)
        .map((name) => plus(name, undefined)),
      ...bench.draws(site, loose, 8),
    ];
    yield { type: 'object.pattern.match', what: 'has keys that do not match as a list', parts };
  }
}

export function* arrayBreaches(bench: Workbench, site: Site, spec: ArraySpec): Iterable<Breach> {
  const items = site.value as unknown[];
  const codes = /^array\.includesRequired/;
  const type = 'array.includesRequiredUnknowns';
  if (!spec.sparse && spec.items.length > 0) yield breach('array.sparse', 'has a hole', ...withItem(items, undefined));
  if (spec.ordered.length > 0 && spec.items.length === 0)
    yield breach('array.orderedLength', 'has an item too many', [...items, items.at(-1)]);
  const needed = spec.ordered.findLastIndex(({ presence }) => presence === 'required');
  if (needed >= 0) yield { ...breach(type, `ends before its required item ${needed}`, items.slice(0, needed)), codes };
  for (const [n, item] of spec.items.entries()) {
    if (item.presence !== 'required') continue;
    const rest = items.filter((one, i) => i < spec.ordered.length || bench.judge(itemAt(site, i), item, one).error);
    const filled = rest.length > 0 ? items.map((_, i) => rest[i] ?? rest.at(-1)) : [];
    yield { ...breach(type, `lacks the required item of kind ${n + 1}`, rest, filled), codes };
  }
  for (const [n, item] of spec.forbidden.entries()) {
    const parts = () => {
      const allowed: Spec = item.only ? { ...item, presence: 'unset' } : unrestricted(item);
      return [...bench.draws(itemAt(site, items.length), allowed, 2)].flatMap((part) => withItem(items, part));
    };
    yield { type: 'array.excludes', what: `has the forbidden item of kind ${n + 1}`, parts };
  }
}
