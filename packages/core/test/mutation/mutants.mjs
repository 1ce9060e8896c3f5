// Every schema that differs from one in a single rule, at any depth.

const FLAGS = ['presence', 'only', 'unknown', 'single', 'sparse', 'insensitive', 'format', 'match', 'empty', 'default'];
const TERMS = ['dependencies', 'whens', 'matches', 'items', 'ordered', 'patterns', 'renames', 'replacements'];

function edited(schema, edit) {
  const clone = schema.clone();
  edit(clone);
  return clone.$_mutateRebuild();
}

function withRule(schema, rule, replacement) {
  return edited(schema, (clone) => {
    clone._rules = clone._rules.flatMap((other) => (other === rule ? (replacement ?? []) : other));
    if (clone._singleRules.get(rule.name) !== rule) return;
    if (replacement) clone._singleRules.set(rule.name, replacement);
    else clone._singleRules.delete(rule.name);
  });
}

function* ruleMutants(schema) {
  for (const rule of schema._rules.filter(({ name }) => name !== 'items')) {
    yield [`drop ${rule.name}`, withRule(schema, rule)];
    const arg = ['limit', 'date', 'n'].find((name) => Number.isFinite(rule.args?.[name]?.valueOf()));
    for (const step of arg ? [-1, 1] : []) {
      const moved = rule.args[arg].valueOf() + step;
      if (moved < 0 && schema.type !== 'number') continue;
      const args = { ...rule.args, [arg]: arg === 'date' ? new Date(moved) : moved };
      yield [`move ${rule.name} by ${step}`, withRule(schema, rule, { ...rule, args })];
    }
  }
}

function* ownMutants(schema) {
  yield* ruleMutants(schema);
  for (const flag of FLAGS.filter((name) => name in schema._flags)) {
    yield [`drop the ${flag} flag`, edited(schema, (clone) => delete clone._flags[flag])];
  }
  if (schema._preferences)
    yield ['drop the preferences', edited(schema, (clone) => Object.assign(clone, { _preferences: null }))];
  for (const list of ['_valids', '_invalids']) {
    for (const value of [...(schema[list]?._values ?? []), ...(schema[list]?._refs ?? [])]) {
      const drop = (clone) => {
        clone[list].remove(value);
        if (clone[list].length > 0) return;
        clone[list] = null;
        if (list === '_valids') delete clone._flags.only;
      };
      yield [`drop ${String(value)} from ${list.slice(1)}`, edited(schema, drop)];
    }
  }
  for (const term of TERMS) {
    for (const i of schema.$_terms[term]?.keys() ?? []) {
      const drop = (clone) => {
        clone.$_terms[term] = clone.$_terms[term].toSpliced(i, 1);
      };
      yield [`drop ${term}[${i}]`, edited(schema, drop)];
    }
  }
}

/** Pairs of a description and a changed schema. */
export function* mutantsOf(schema) {
  yield* ownMutants(schema);
  const parts = [];
  schema.$_modify({ ref: false, each: (part, { name, key }) => void parts.push([key || name, part]) });
  for (const [position, [name, part]] of parts.entries()) {
    for (const [change, mutant] of mutantsOf(part)) {
      let met = 0;
      const each = (other) => (met++ === position ? mutant : other);
      yield [`${name}: ${change}`, schema.$_modify({ ref: false, each }).$_mutateRebuild()];
    }
  }
}
