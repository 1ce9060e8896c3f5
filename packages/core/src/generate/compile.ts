import type { Hint } from '../realistic/types.ts';
import { isUnderstood } from '../spec/certainty.ts';
import type { Spec } from '../spec/types.ts';
import { cached } from '../util/memo.ts';
import { compileArray } from './array/index.ts';
import { compileAlternatives } from './branching/alternatives.ts';
import { compileLink } from './branching/link.ts';
import { compileConditional } from './branching/when.ts';
import type { Compile, Compiler, Node } from './draw/node.ts';
import type { Policy } from './draw/policy.ts';
import { withBounds } from './layers/bounds.ts';
import { hasChoices, withChoices } from './layers/choices.ts';
import { withConversion } from './layers/conversion.ts';
import { guessesFor } from './layers/guesses.ts';
import { withSearch } from './layers/search.ts';
import { generatorFor, withGenerator } from './layers/user-generator.ts';
import { compileObject } from './object/index.ts';
import { compileDate } from './scalars/date.ts';
import { compileNumber } from './scalars/number.ts';
import { compileAny, compileBinary, compileBoolean, compileNever, compileSymbol } from './scalars/simple.ts';
import { fail, failed } from './state/failure.ts';
import { compileString } from './string/index.ts';

const COMPILERS: { readonly [T in Spec['type']]: Compile<Extract<Spec, { type: T }>> } = {
  alternatives: compileAlternatives,
  any: compileAny,
  array: compileArray,
  binary: compileBinary,
  boolean: compileBoolean,
  conditional: compileConditional,
  date: compileDate,
  link: compileLink,
  never: compileNever,
  number: compileNumber,
  object: compileObject,
  string: compileString,
  symbol: compileSymbol,
};

/** Compiles specs under one policy, each spec once for each hint. */
export function createCompiler(policy: Policy): Compiler {
  const nodes = new WeakMap<Spec, Map<string, Node>>();
  const compiler: Compiler = {
    policy,
    node(spec, hint) {
      const byHint = nodes.get(spec) ?? cached(nodes, spec, () => new Map());
      // A key's name matters only for the kind of value that it suggests, unless generators go by it.
      const id = policy.generators ? `${hint.id}/${hint.key}` : hint.id;
      return byHint.get(id) ?? cached(byHint, id, () => assemble(spec, hint, compiler));
    },
  };
  return compiler;
}

/** A type's own construction, inside the layers that all types share. The last layer has the first say. */
function assemble(spec: Spec, hint: Hint, compiler: Compiler): Node {
  if (spec.type === 'conditional') return compileConditional(spec, hint, compiler);
  if (spec.presence === 'forbidden') {
    const forbidden: Node = { spec, draw: () => fail('contradiction', 'any.unknown', 'it is forbidden') };
    return isUnderstood(spec) ? forbidden : withoutProofs(forbidden);
  }
  const { policy } = compiler;
  const generator = generatorFor(spec, hint, policy);
  let node = construct(spec, hint, compiler);
  if (spec.bounds.length > 0) node = withBounds(node);
  if (node.spec.checked) node = withSearch(node, guessesFor(node, hint, compiler));
  if (spec.lenient) node = orElse(node, () => compiler.node(spec.lenient as Spec, hint));
  if (spec.failover) node = orElse(node, () => withSearch(compileAny({ ...spec, type: 'any' }, hint, compiler)));
  if (generator && !generator.first) node = withGenerator(node, generator);
  if (hasChoices(spec)) node = withChoices(node, hint, policy);
  if (generator?.first) node = withGenerator(node, generator);
  if (!isUnderstood(spec)) node = withoutProofs(node);
  return spec.converts ? withConversion(node) : node;
}

function construct(spec: Spec, hint: Hint, compiler: Compiler): Node {
  const construction = (COMPILERS[spec.type] as Compile<Spec>)(spec, hint, compiler);
  return construction.converts ? withConversion(construction) : construction;
}

function orElse(first: Node, second: () => Node): Node {
  return {
    ...first,
    draw(run, stream, pin) {
      const value = first.draw(run, stream, pin);
      return failed(value) && value.isAvoidable ? second().draw(run, stream, pin) : value;
    },
  };
}

function withoutProofs(inner: Node): Node {
  return {
    ...inner,
    draw(run, stream, pin) {
      const value = inner.draw(run, stream, pin);
      return failed(value) ? value.asUnproven() : value;
    },
  };
}
