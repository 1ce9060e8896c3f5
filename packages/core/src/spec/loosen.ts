// A schema that asks nothing of some parts of its value, and nothing of whatever depends on those.
import type Joi from 'joi';
import { live, type Schema } from './internals.ts';
import { read } from './read/index.ts';
import { branchesOf, ownReferences, traitsOf } from './traits.ts';
import { type Condition, isCondition, type Spec, type Target } from './types.ts';
import { isExtended, mapParts, type PathStep, withoutRulesOnParts } from './variants.ts';

/** What is known of one place in a value. */
export interface Outlook {
  /** Whether the value there cannot be known. */
  isOpen(spec: Spec): boolean;
  at(step: PathStep, holder: Spec): Outlook;
}

class Loosening {
  /** The keys at or above an open part. References are matched by name alone, which errs on the loose side. */
  readonly names: Set<string>;

  constructor(names: Iterable<string>) {
    this.names = new Set(names);
  }

  private readonly isUnknown = ({ path }: Pick<Target, 'path'>): boolean =>
    path.length === 0 || path.some((name) => this.names.has(name));

  schemaFor(spec: Spec, outlook: Outlook): Schema {
    const anything = (): Schema => live(spec.schema.$_root.any().optional() as Joi.Schema);
    // A link's target may be loosened away.
    if (spec.schema.type === 'link' || outlook.isOpen(spec)) return anything();
    const mapped = mapParts(spec.schema, (part, step) => {
      const schema = this.schemaFor(read(part, spec.preferences), outlook.at(step, spec));
      if (schema !== part && typeof step === 'object') this.names.add(step.key);
      return schema;
    });
    if (mapped === spec.schema) return this.readsUnknown(spec) ? anything() : mapped;
    if (spec.presence === 'forbidden' || this.branchesOnUnknown(spec) || isExtended(spec)) return anything();
    const loose = withoutRulesOnParts(read(mapped, spec.inherited), this.isUnknown);
    return this.readsUnknown(loose) ? anything() : loose.schema;
  }

  /** Whether the open parts have a say in which branch applies, so that a looser schema may take the wrong one. */
  private branchesOnUnknown(spec: Spec): boolean {
    if (spec.type === 'alternatives' && spec.schema._flags.match !== undefined) return true;
    const options = spec.type === 'alternatives' ? spec.options : spec.type === 'conditional' ? spec.whens : [];
    const isOnWhole = ({ subject }: Condition): boolean =>
      subject?.targets.some(({ path }) => path.length === 0) ?? true;
    const tests = options
      .filter(isCondition)
      .filter(isOnWhole)
      .flatMap(({ cases }) => cases);
    return tests.some(({ is }) => !this.testsKnownKeys(is));
  }

  private testsKnownKeys(test: Spec): boolean {
    if (test.type !== 'object' || !test.open || traitsOf(test).contextual) return false;
    const hasOnlyKeys = test.dependencies.length + test.patterns.length + test.schema._rules.length === 0;
    return hasOnlyKeys && test.keys.every(({ name }) => !this.names.has(name));
  }

  private readsUnknown(spec: Spec): boolean {
    const own = [spec, ...branchesOf(spec)].flatMap(ownReferences).flatMap(({ targets }) => targets);
    return [...own.filter(({ path }) => path.length > 0), ...traitsOf(spec).targets].some(this.isUnknown);
  }
}

/** It takes every value that the schema does, whatever is in the open parts. `names` are keys that are open for sure. */
export function loosened(spec: Spec, outlook: Outlook, names: Iterable<string>): Schema {
  const loosening = new Loosening(names);
  for (;;) {
    const { size } = loosening.names;
    const schema = loosening.schemaFor(spec, outlook);
    if (loosening.names.size === size) return schema;
  }
}
