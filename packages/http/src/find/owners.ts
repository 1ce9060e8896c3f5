// Finds what `this` and `super` are in a function without calling it. The inspector shows neither among its variables.
import { types } from 'node:util';
import { cached, once } from '@joinery/core/adapter/schemas';
import { allObjects, sourceOf } from './closures.ts';
import { isClass, usesOuterThis } from './copies.ts';

/** The `this` of an arrow function, or `undefined` if that is not known. */
export type OwnerOf = (arrow: object) => object | undefined;

/** No getter of the service's runs for this. */
const ownValue = (holder: object, key: PropertyKey): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;

const ownValues = (holder: object): unknown[] => Reflect.ownKeys(holder).map((key) => ownValue(holder, key));

function chainOf(start: object | null): object[] {
  return start === null || types.isProxy(start) ? [] : [start, ...chainOf(Object.getPrototypeOf(start))];
}

/** The source of an object's methods. That of a class or a prototype has the fields and the constructor too. */
function codeOf(holder: object): string[] {
  const methods = ownValues(holder).filter((one) => typeof one === 'function' && !isClass(one));
  return [holder, ownValue(holder, 'constructor'), ...methods].filter((one) => typeof one === 'function').map(sourceOf);
}

/** The object that a function is a method of, or else was written in, among one and its prototypes. */
export function homeOf(fn: object, self: object): object | undefined {
  const [source, chain] = [sourceOf(fn), chainOf(self)];
  const isWrittenIn = (holder: object): boolean => codeOf(holder).some((code) => code.includes(source));
  // Two classes may have a method of the same text, and an instance holds the arrow functions of its class.
  const isMethodOf = (holder: object): boolean => !usesOuterThis(fn) && ownValues(holder).includes(fn);
  return chain.findLast(isMethodOf) ?? chain.findLast(isWrittenIn);
}

/** Every object by its prototype. Those that have their methods in themselves, such as classes, are apart. */
function sortedObjects(): { byPrototype: Map<object, object[]>; others: object[] } {
  const [byPrototype, others] = [new Map<object, object[]>(), [] as object[]];
  for (const one of allObjects()) {
    const prototype = Object.getPrototypeOf(one);
    if (Object.hasOwn(one, 'constructor')) continue;
    if (typeof one === 'function' || prototype === Object.prototype) others.push(one);
    else cached(byPrototype, prototype, () => []).push(one);
  }
  return { byPrototype, others };
}

/** Where several objects could have made a function and none holds it, any choice could give another route's schema. */
function ownerAmong(makers: readonly object[], arrow: object): object | undefined {
  const holders = makers.filter((one) => ownValues(one).includes(arrow));
  const objects = makers.filter((one) => typeof one !== 'function');
  const likeliest = [holders, objects, makers].find((all) => all.length > 0);
  return likeliest?.length === 1 ? likeliest[0] : undefined;
}

/** Looks through the process's objects once, and only if it is asked. */
export function ownerFinder(): OwnerOf {
  const [objects, code, owners] = [once(sortedObjects), new Map<object, string[]>(), new Map<object, object | null>()];
  function search(arrow: object): object | undefined {
    const source = sourceOf(arrow);
    // An object that only holds the function did not make it.
    const isMaker = (holder: object): boolean =>
      cached(code, holder, () => codeOf(holder)).some((one) => one.length > source.length && one.includes(source));
    const { byPrototype, others } = objects();
    const instances = [...byPrototype].flatMap(([prototype, all]) => (chainOf(prototype).some(isMaker) ? all : []));
    return ownerAmong(instances.length > 0 ? instances : others.filter(isMaker), arrow);
  }
  return (arrow) => cached(owners, arrow, () => search(arrow) ?? null) ?? undefined;
}
