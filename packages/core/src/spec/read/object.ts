import type Joi from 'joi';
import { live, type Resolvable, type Schema } from '../internals.ts';
import { type BoundRule, tighten, UNBOUNDED } from '../range.ts';
import { readReference } from '../reference.ts';
import type { ObjectSpec, Shell } from '../types.ts';
import { type Draft, LENGTH_RULES, type Reader } from './common.ts';

function setShell(spec: Draft<ObjectSpec>, shell: Shell): void {
  spec.shell = shell;
  spec.checked = true;
}

export const objectReader: Reader<ObjectSpec> = {
  flags: ['unknown', '_hasPatternMatch'],
  terms: ['keys', 'patterns', 'dependencies', 'renames'],
  start(common, child) {
    const { $_terms: terms, _flags: flags } = common.schema;
    const { joi, toolkit } = common.preferences;
    const patterns = (terms.patterns ?? []).map(({ regex, schema, rule, matches, fallthrough }) => ({
      key: child(schema ?? live(toolkit.root.string().pattern(regex as RegExp))),
      value: child(rule),
      matches: matches && child(matches),
      fallthrough: fallthrough === true,
    }));
    const renames = (terms.renames ?? []).map(({ from, to, options }) => ({
      from,
      to: typeof to === 'string' ? to : undefined,
      alias: options.alias,
      override: options.override,
    }));
    const dependencies = terms.dependencies ?? [];
    return {
      type: 'object',
      checked:
        common.checked ||
        patterns.length > 0 ||
        renames.length > 0 ||
        dependencies.some(({ options }) => options?.isPresent),
      keys: [...(terms.keys ?? [])].map(({ key, schema }) => ({ name: key, spec: child(schema) })),
      patterns,
      open: (!terms.keys && !terms.patterns) || Boolean(flags.unknown ?? (joi.allowUnknown || joi.stripUnknown)),
      dependencies: dependencies.map(({ rel, key, peers, options }) => ({
        rule: rel,
        key: key?.path,
        peers: peers.map((peer) => peer.path),
        hasOwnTest: Boolean(options?.isPresent),
      })),
      renames,
      asserts: [],
      shell: undefined,
    };
  },
  rules: {
    ...LENGTH_RULES,
    assert(spec, { subject, schema }, _, child) {
      spec.asserts = [
        ...spec.asserts,
        { subject: readReference(subject as Resolvable), spec: child(schema as Schema) },
      ];
      spec.checked = true;
    },
    instance(spec, args) {
      setShell(spec, { kind: 'instance', of: args.constructor as new () => object });
    },
    regex(spec) {
      setShell(spec, { kind: 'instance', of: RegExp });
    },
    ref(spec) {
      const { root } = spec.preferences.toolkit;
      setShell(spec, { kind: 'given', make: () => root.ref('example') });
    },
    schema(spec, { type }) {
      const root = spec.schema.$_root as unknown as Record<string, (() => Joi.Schema) | undefined>;
      setShell(spec, { kind: 'given', make: () => root[type as string]?.() ?? {} });
    },
  },
};

const FUNCTION = { kind: 'function', arity: UNBOUNDED, isClass: false } as const;

function readArity(rule: BoundRule) {
  return (spec: Draft<ObjectSpec>, { n }: Record<string, unknown>): void => {
    const shell = spec.shell?.kind === 'function' ? spec.shell : FUNCTION;
    setShell(spec, { ...shell, arity: tighten(shell.arity, rule, n as number) });
  };
}

/** To Joi a function is an object with a few more rules. */
export const functionReader: Reader<ObjectSpec> = {
  ...objectReader,
  start: (common, child) => ({ ...objectReader.start(common, child), shell: FUNCTION, checked: true }),
  rules: {
    ...objectReader.rules,
    instance() {},
    arity: readArity('length'),
    minArity: readArity('min'),
    maxArity: readArity('max'),
    class(spec) {
      setShell(spec, { ...(spec.shell?.kind === 'function' ? spec.shell : FUNCTION), isClass: true });
    },
  },
};
