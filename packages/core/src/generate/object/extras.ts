// The keys that an object does not declare: those of its patterns, and free ones to make up a count.

import { fork, hashText } from '../../random/hash.ts';
import { type Hint, itemHint, KEY_NAME } from '../../realistic/hint.ts';
import { basic, build } from '../../spec/demands.ts';
import { renames, specsForExtra } from '../../spec/keys.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, KeyPattern, ObjectSpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { didYouMean } from '../../util/suggest.ts';
import { type Dictionary, isPrimitive, setKey } from '../../util/values.ts';
import { ordering } from '../draw/domain.ts';
import { type Compiler, FAIL, type Node } from '../draw/node.ts';
import { drawPinned, type Pin, removes, settle } from '../draw/pin.ts';
import { attemptAt } from '../layers/search.ts';
import { Heat, type Run } from '../state/run.ts';

const EXTRAS = hashText('extras');
const MISSES = 40;

/** The spec for an undeclared key, or `undefined` if the key is not allowed. */
export function specForExtra(spec: ObjectSpec, name: string, run?: Run): Spec | undefined {
  const [first, ...more] = specsForExtra(spec, name, run);
  return first ? more.reduce(meet, first) : spec.open ? basic(spec, 'any') : undefined;
}

function asName(value: unknown): string {
  return value instanceof Date ? value.toISOString() : isPrimitive(value) ? String(value) : 'key';
}

/** Gives names for keys, each new if possible, until it has no more. */
type Names = () => string | undefined;

export function extrasMaker(spec: ObjectSpec, declared: ReadonlySet<string>, hint: Hint, compiler: Compiler) {
  const hintOfValues = itemHint(hint);
  const text = basic(spec, 'string');
  // A key is a string, though its schema may be one that converts strings, such as a number's.
  const nameNode = (key: Spec): Node =>
    compiler.node(key.type === 'any' || key.type === 'alternatives' ? meet(key, text) : key, KEY_NAME);

  function namesFrom(run: Run, node: Node, key: number, taken: (name: string) => boolean): Names {
    let [attempt, position] = [0, 0];
    let order: ((position: number) => number) | undefined;
    let crowded = 0;

    return () => {
      for (let misses = 0; misses < MISSES + position; misses++) {
        const domain = crowded > 5 ? node.domain?.() : undefined;
        if (domain) order ??= ordering(domain, run.random.seek(key).bits());
        const sweeping = domain && order && position < domain.size;
        if (domain?.complete && !sweeping) return undefined;
        const at = fork(key, attempt++);
        const value = sweeping
          ? domain.at(order?.(position++) as number, run, at)
          : attemptAt(run, node.draw, at, misses);
        if (value === FAIL && !sweeping) return undefined;
        if (value !== FAIL && !taken(asName(value))) return asName(value);
        crowded++;
        if (misses > MISSES * 50) break;
      }
      return undefined;
    };
  }

  const lists = new Map<KeyPattern, Spec>();
  /** The names for a pattern with `matches`, which is a schema for the list of them. */
  function matchedNames(run: Run, pattern: KeyPattern, key: number): string[] {
    const wanted = cached(lists, pattern, () => {
      const distinct = build(spec, (joi) => joi.array().unique()) as ArraySpec;
      return meet(pattern.matches as Spec, { ...distinct, foreign: true, items: [nameNode(pattern.key).spec] });
    });
    const names = compiler.node(wanted, KEY_NAME).draw(run, key);
    return Array.isArray(names) ? names.map(asName) : [];
  }

  /** Adds `fewest` to `most` keys to `value`. False if a needed one could not be made. */
  return function addExtras(
    run: Run,
    objectKey: number,
    value: Dictionary,
    fewest: number,
    most: number,
    pin: Pin | undefined,
  ): boolean {
    const key = fork(objectKey, EXTRAS);
    const frame = run.frame?.input === value ? run.frame : undefined;
    const barred = new Set<string>();
    const taken = (name: string): boolean =>
      declared.has(name) ||
      Object.hasOwn(value, name) ||
      name in Object.prototype ||
      barred.has(name) ||
      spec.renames.some((rename) => renames(rename, name));
    let count = 0;

    const add = (name: string, given?: Pin): boolean => {
      const own = specForExtra(spec, name, run);
      barred.add(name);
      const keyOfValue = fork(objectKey, hashText(name));
      const part = given && settle(run, own ?? text, keyOfValue, given);
      if (part && (part.soft || (own && removes(part)))) return true;
      frame?.enter(name, declared.size + count);
      if (frame && own) run.scope = frame.scopeFor(own, name);
      run.owner = keyOfValue;
      const made = own
        ? drawPinned(run, compiler.node(own, hintOfValues), keyOfValue, part)
        : run.fail(
            part ? 'override' : 'search',
            'object.unknown',
            `the object has no such key${didYouMean(name, declared)}`,
          );
      if (made === FAIL) {
        run.failAt(name);
        return false;
      }
      setKey(value, name, made);
      frame?.leave(made, own);
      run.nodes++;
      count++;
      return true;
    };

    for (const [name, part] of pin?.kind === 'parts' ? pin.parts : []) {
      if (!declared.has(name) && !add(name, part)) return false;
    }
    const pinned = count > 0;

    const sources: Names[] = [];
    let wanted = 0;
    for (const [i, pattern] of spec.patterns.entries()) {
      if (pattern.matches) {
        for (const name of matchedNames(run, pattern, fork(key, i))) if (!taken(name) && !add(name)) return false;
        if (count < fewest) sources.push(namesFrom(run, nameNode(pattern.key), fork(key, i), taken));
      } else if (pattern.value.presence !== 'forbidden') {
        sources.push(namesFrom(run, nameNode(pattern.key), fork(key, i), taken));
        const skip = pinned || run.flipped(fork(key, i), true) || (run.closing && traitsOf(pattern.value).mustLink);
        wanted += skip ? 0 : run.random.seek(fork(key, i)).int(1, declared.size > 0 && run.heat !== Heat.wild ? 1 : 3);
      }
    }
    // An object that says nothing but how many keys it may have should still have one.
    if (declared.size === 0 && spec.patterns.length === 0 && most < Infinity && !pinned) wanted = 1;
    wanted = Math.min(Math.max(wanted + count, fewest), most);

    const free = spec.open ? [namesFrom(run, nameNode(text), fork(key, -2), taken)] : [];
    for (let turn = 0, failures = 0; count < wanted; turn++) {
      if (sources.length === 0 && (count < fewest || spec.patterns.length === 0)) sources.push(...free.splice(0));
      if (sources.length === 0) break;
      const name = sources[turn % sources.length]?.();
      if (name !== undefined && add(name)) continue;
      if (name !== undefined && !run.avoidable) return false;
      if (name === undefined || ++failures > 2) sources.splice(turn % sources.length, 1);
    }
    if (count < fewest)
      run.fail(
        'search',
        'object.min',
        `it needs ${fewest} more keys than it declares, and only ${count} could be made`,
      );
    return count >= fewest;
  };
}
