// Makes a function anew from its source, so that every outer variable that it uses can be replaced.
import { cached } from '@joinery/core/adapter/schemas';
import { sourceOf } from './closures.ts';

/** The names in a copy for the class that it extends, and for `import` and `super`. */
export const BASE = '$joineryBase';
export const OUT_OF_REACH = '$joineryOutOfReach';

/** `scope` is asked for each name that the function does not declare. `self` is the `this` of an arrow function. */
type Maker = (scope: object, self: unknown) => (...args: unknown[]) => unknown;

const makers = new WeakMap<object, Maker | null>();

export const isClass = (fn: object): boolean => /^class\b(?!\s*\()/.test(sourceOf(fn));
export const isNative = (fn: object): boolean => /\{ \[native code\] \}$/.test(sourceOf(fn));

function compiled(expression: string): Maker | undefined {
  try {
    const within = new Function(`with (this) return function () { 'use strict'; return ${expression}; };`);
    return (scope, self) => within.call(scope).call(self);
  } catch {
    return undefined;
  }
}

function ofFunctionOrMethod(source: string): Maker | undefined {
  const own = compiled(`(${source}\n)`);
  const method = own || /\bsuper[.[]/.test(source) ? undefined : compiled(`({ ${source}\n})`);
  return own ?? (method && ((scope, self) => Object.values(method(scope, self))[0]));
}

/** Outside its class, a method has to read private members as keys, which views have. What `super` is cannot be read. */
const outOfItsClass = (source: string): string =>
  source
    .replace(/^((?:async\s*)?\*?\s*)#/, '$1')
    .replace(/(\?)?\.(#[\w$]+)/g, (_, optional, name) => `${optional ? '?.' : ''}['${name}']`)
    .replace(/\bsuper(?=[.[])/g, () => OUT_OF_REACH);

export function copierOf(fn: object): Maker | null {
  return cached(makers, fn, () => {
    const source = sourceOf(fn)
      .replace(/(?<![\w$.])import(?=\s*\(|\.meta\b)/g, () => OUT_OF_REACH)
      .replace(/^(class\b[^{]*?\bextends\b)[^{]*/, (_, start) => `${start} ${BASE} `);
    return ofFunctionOrMethod(source) ?? ofFunctionOrMethod(outOfItsClass(source)) ?? null;
  });
}
