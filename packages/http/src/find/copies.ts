// Makes a function anew from its source, so that every outer variable that it uses can be replaced.
import { cached } from '@joinery/core/adapter/schemas';
import { sourceOf } from './closures.ts';

/** The names in a copy for the class that it extends, for what `super` reads from, and for `import`. */
export const BASE = '$joineryBase';
export const SUPER = '$joinerySuper';
export const IMPORT = '$joineryImport';

/** `scope` is asked for each name that the function does not declare. `self` is the `this` of an arrow function. */
type Maker = (scope: object, self: unknown) => (...args: unknown[]) => unknown;

const makers = new WeakMap<object, Maker | null>();

export const isClass = (fn: object): boolean => /^class\b(?!\s*\()/.test(sourceOf(fn));
export const isNative = (fn: object): boolean => /\{ \[native code\] \}$/.test(sourceOf(fn));

/** Only an arrow function has the `this` of the place where it was written. */
export function usesOuterThis(fn: object): boolean {
  const source = sourceOf(fn);
  // The word in a message or a comment is mostly followed by another, or by a quote.
  const usesThis = /\b(this|super)\b(?! *[\w'"`])/.test(source);
  return usesThis && !/^((async\s+)?function|class)\b/.test(source) && compiled(`(${source}\n)`) !== undefined;
}

function compiled(expression: string): Maker | undefined {
  // Outside strict mode, a `this` could be the real global object.
  for (const mode of /\b(this|super)\b/.test(expression) ? ["'use strict';"] : ["'use strict';", '']) {
    try {
      const within = new Function(
        `with (this) return { __proto__: ${SUPER}, make() { ${mode} return ${expression}; } };`,
      );
      return (scope, self) => within.call(scope).make.call(self);
    } catch {
      // The source is not valid in this mode.
    }
  }
  return undefined;
}

function ofFunctionOrMethod(source: string): Maker | undefined {
  const own = compiled(`(${source}\n)`);
  const method = own ? undefined : compiled(`({ __proto__: ${SUPER}, ${source}\n})`);
  return own ?? (method && ((scope, self) => Object.values(method(scope, self))[0]));
}

/** Outside its class, a method has to read private members as keys, which views have. */
const outOfItsClass = (source: string): string =>
  source
    .replace(/^((?:async\s*)?\*?\s*)#/, '$1')
    .replace(/(\?)?\.(#[\w$]+)/g, (_, optional, name) => `${optional ? '?.' : ''}['${name}']`);

export function copierOf(fn: object): Maker | null {
  return cached(makers, fn, () => {
    const source = sourceOf(fn)
      .replace(/(?<![\w$.])import(?=\s*\(|\.meta\b)/g, () => IMPORT)
      .replace(/^(class\b[^{]*?\bextends\b)[^{]*/, (_, start) => `${start} ${BASE} `);
    return ofFunctionOrMethod(source) ?? ofFunctionOrMethod(outOfItsClass(source)) ?? null;
  });
}
