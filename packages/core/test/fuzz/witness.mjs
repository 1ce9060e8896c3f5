// Builds a random nested schema together with a value that it accepts, so every schema is known to be satisfiable.
import { decorate, dice } from './dice.mjs';
import { commonChanges, leaf } from './leaves.mjs';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'name', 'email', 'price', 'createdAt', 'updatedAt', 'id', 'tags', 'city'];
export const PREFERENCES = { context: { low: -1e10, flag: true, word: 'w' }, externals: false };

const acceptor = (value) => (schema) => !schema.required().validate(value, PREFERENCES).error;
const isPrimitive = (value) => value === null || typeof value !== 'object';

function array(d, Joi, depth) {
  const parts = Array.from({ length: d.int(1, 3) }, () => node(d, Joi, depth - 1));
  let schema = Joi.array();
  let value = parts.map((part) => part.value);
  const flagged = () => parts.map((part) => (d.chance(0.3) ? part.schema.required() : part.schema));
  const style = d.int(0, 4);
  if (style === 0) schema = schema.ordered(...flagged());
  else if (style === 1 && parts.length > 1)
    schema = schema.ordered(parts[0].schema.required()).items(...flagged().slice(1));
  else if (style === 2) {
    const count = d.int(1, 8);
    const item = Joi.number()
      .integer()
      .min(1)
      .max(count + d.pick([0, 0, 5]));
    const keyed = d.chance(0.5);
    value = Array.from({ length: count }, (_, i) => (keyed ? { id: i + 1, a: parts[0].value } : i + 1));
    schema = schema.items(keyed ? Joi.object({ id: item.required(), a: parts[0].schema }) : item);
  } else schema = schema.items(...flagged());
  const changes = [
    (s) => s[d.pick(['min', 'min', 'max', 'length'])](value.length + d.int(-1, 1)),
    (s) => s.length(value.length),
    (s) => s.unique(),
    (s) => s.unique('id', { ignoreUndefined: d.chance(0.5) }),
    (s) => s.unique((x, y) => JSON.stringify(x) === JSON.stringify(y)),
    (s) => s.has(d.pick(parts).schema),
    (s) => s.has(isPrimitive(value[0]) ? Joi.valid(d.pick(value)) : Joi.object({ id: value.length }).unknown()),
    (s) => s.items(leaf(d, Joi).schema.forbidden()),
    (s) => s.sort(d.pick([{}, { by: 'id' }, { order: 'descending' }])),
    (s) => s[d.pick(['single', 'sparse', 'strict'])](),
  ];
  return { schema: decorate(d, schema, changes, d.int(0, 4), acceptor(value)), value };
}

/** A test that `value` passes, or one that it may well fail. */
function testFor(d, Joi, value) {
  const near =
    typeof value === 'number' ? [Joi.number().min(value - d.int(-1, 3)), Joi.number().max(value + d.int(-1, 3))] : [];
  const long = typeof value === 'string' ? [Joi.string().min(value.length), Joi.string().pattern(/^[a-m]/)] : [];
  const same =
    isPrimitive(value) && value !== undefined ? [Joi.valid(value).required(), Joi.valid(value, 'other')] : [];
  return d.pick([Joi.exist(), Joi.valid('other').required(), Joi.string(), ...near, ...long, ...same, ...same]);
}

/** Changes that tie one key, or a key inside it, to another. */
function ties(d, Joi, value, parts) {
  const names = Object.keys(parts);
  const inside = (name) =>
    value[name]?.constructor === Object ? Object.keys(value[name]).map((key) => `${name}.${key}`) : [];
  const paths = names.flatMap((name) => [name, name, ...inside(name)]);
  const at = (path) => path.split('.').reduce((found, key) => found?.[key], value);
  const tie = (change) => (schema) => {
    const own = d.pick(paths);
    const similar = paths.filter((path) => typeof at(path) === typeof at(own) && path !== own);
    const other = d.pick(similar.length > 0 && d.chance(0.7) ? similar : paths);
    if (other.split('.')[0] === own.split('.')[0]) return schema;
    const ref = own.includes('.') ? `...${other}` : other;
    return schema.fork(own, (inner) => change(inner, ref, at(other), at(own)));
  };
  const outcome = (own) =>
    d.pick([
      () => Joi.required(),
      () => Joi.forbidden(),
      () => Joi.optional(),
      () => (isPrimitive(own) ? Joi.valid(own) : Joi.required()),
      () => (typeof own === 'number' ? Joi.number().max(own) : Joi.string().min(own.length)),
    ])();
  const limit = (s, ref) => s[d.pick(['min', 'max', 'greater', 'less', 'length', 'multiple'])](Joi.ref(ref));
  const when = (s, ref, other, own) =>
    s.when(ref, {
      [d.pick(['is', 'is', 'not'])]: testFor(d, Joi, other),
      then: outcome(own),
      ...(d.chance(0.5) ? { otherwise: outcome(own) } : { break: d.chance(0.3) || undefined }),
    });
  return [
    tie(limit),
    tie(limit),
    tie(limit),
    tie(when),
    tie(when),
    tie((s, ref, other, own) =>
      s.when(ref, {
        switch: [1, 2].map(() => ({ is: testFor(d, Joi, other), then: outcome(own) })),
        otherwise: outcome(own),
      }),
    ),
    tie((s, ref, other) =>
      Joi.alternatives().conditional(ref, {
        is: testFor(d, Joi, other),
        ...d.pick([
          { then: s, otherwise: leaf(d, Joi).schema },
          { then: leaf(d, Joi).schema, otherwise: s },
          { then: s },
        ]),
      }),
    ),
    tie((s, ref) => s[d.pick(['valid', 'invalid', 'allow', 'default'])](Joi.ref(ref))),
    tie((s, ref, other, own) =>
      s.valid(Joi.ref(ref, d.chance(0.5) ? { map: [[other, own]] } : { adjust: (n) => n + (own - other) })),
    ),
    tie((s, ref, other, own) => s[d.pick(['valid', 'min'])](Joi.x(`{${ref} + (${own - other})}`))),
    tie((s, ref) => s.valid(Joi.in(ref))),
    tie((s) => d.pick([() => s.min(Joi.ref('$low')), () => s.when('$flag', { is: true, then: Joi.required() })])()),
    (s) => s[d.pick(['and', 'nand', 'or', 'xor', 'oxor'])](...d.some(paths, 3)),
    (s) => s[d.pick(['and', 'nand', 'or', 'xor', 'oxor'])](...d.some(names, 3)),
    (s) => s[d.pick(['with', 'without'])](d.pick(paths), d.some(paths, 2)),
    (s) => {
      const path = d.pick(paths);
      return s.assert(`.${path}`, d.chance(0.5) ? testFor(d, Joi, at(path)) : Joi.number().min(Joi.ref(d.pick(paths))));
    },
    (s) => {
      const [name, other] = [d.pick(names), d.pick(names)];
      const test = testFor(d, Joi, value[name]);
      const [then, otherwise] = [1, 2].map(() => Joi.object({ [other]: outcome(value[other]) }));
      return d.chance(0.5)
        ? s.when(`.${name}`, { is: test, then, otherwise })
        : s.when(Joi.object({ [name]: test }).unknown(), { then });
    },
  ];
}

function object(d, Joi, depth) {
  const value = {};
  const parts = {};
  for (const name of d.some(NAMES, d.int(1, 6))) {
    const twin = d.chance(0.15) ? d.pick(Object.keys(value)) : undefined;
    const small = d.chance(0.2)
      ? {
          schema: Joi.number()
            .integer()
            .min(0)
            .max(d.pick([9, 100])),
          value: d.int(0, 9),
        }
      : undefined;
    const part = twin ? { schema: parts[twin], value: value[twin] } : (small ?? node(d, Joi, depth - 1));
    const present = d.chance(0.85);
    if (present) value[name] = part.value;
    parts[name] = part.schema.presence(present && d.chance(0.6) ? 'required' : 'optional');
    if (d.chance(0.3) && !twin) parts[name] = part.schema;
  }
  let schema = Joi.object(parts);
  if (d.chance(0.15)) {
    const part = node(d, Joi, depth - 1);
    for (let i = d.int(1, 3); i > 0; i--) value[`x${i}`] = part.value;
    schema = schema.pattern(
      d.pick([/^x\d$/, /^x/, Joi.string().length(2)]),
      part.schema,
      d.chance(0.2) ? { matches: Joi.array().min(1) } : {},
    );
  }
  const count = Object.keys(value).length;
  const changes = [
    ...ties(d, Joi, value, parts),
    (s) => s[d.pick(['min', 'max', 'length'])](count + d.int(-1, 1)),
    (s) => s.unknown(),
    (s) => s.rename(d.pick([...NAMES, /^old/]), d.pick(NAMES), { alias: d.chance(0.2), override: d.chance(0.2) }),
    (s) =>
      s.prefs(
        d.pick([
          { presence: 'required' },
          { presence: 'optional' },
          { convert: false },
          { noDefaults: true },
          { stripUnknown: true },
        ]),
      ),
    (s) => s.concat(Joi.object({ [d.pick(Object.keys(parts))]: Joi.required() })),
    (s) =>
      s.custom((made, helpers) => (Object.keys(made).length % 2 === count % 2 ? made : helpers.error('any.invalid'))),
    (s) => d.pick([s.default(), d.pick(commonChanges(d, value))(s)]),
  ];
  return { schema: decorate(d, schema, changes, d.int(0, 8), acceptor(value)), value };
}

function alternatives(d, Joi, depth) {
  const parts = Array.from({ length: d.int(1, 3) }, () => node(d, Joi, depth - 1));
  const { value, schema: own } = d.pick(parts);
  const changes = [
    (s) => s.match('one'),
    () => Joi.alternatives(own, testFor(d, Joi, value)).match('all'),
    () =>
      Joi.alternatives().conditional(testFor(d, Joi, value), {
        then: d.pick(parts).schema,
        otherwise: d.pick(parts).schema,
      }),
  ];
  return {
    schema: decorate(
      d,
      Joi.alternatives().try(...parts.map((part) => part.schema)),
      changes,
      d.int(0, 2),
      acceptor(value),
    ),
    value,
  };
}

function recursive(d, Joi, depth) {
  const id = `n${d.int(0, 1e6)}`;
  const link = Joi.link(`#${id}`);
  const { schema, value } = node(d, Joi, depth - 1);
  return d.pick([
    () => ({
      schema: Joi.object({ a: schema.required(), b: Joi.array().items(link).required() }).id(id),
      value: { a: value, b: [] },
    }),
    () => ({ schema: Joi.object({ a: schema.required(), b: link, c: link.optional() }).id(id), value: { a: value } }),
    () => ({ schema: Joi.object({ a: schema, b: link.allow(null).required() }).id(id), value: { a: value, b: null } }),
    () => ({ schema: Joi.alternatives(Joi.object({ l: link.required(), r: link.required() }), schema).id(id), value }),
    () => ({ schema: Joi.object({ a: link.required(), b: link }).shared(schema.id(id)), value: { a: value } }),
  ])();
}

function node(d, Joi, depth) {
  if (depth <= 0) return leaf(d, Joi);
  return d.pick([leaf, leaf, leaf, leaf, leaf, leaf, object, object, object, array, array, alternatives, recursive])(
    d,
    Joi,
    depth,
  );
}

/** The schema for a seed, with a value that Joi accepts for it under `PREFERENCES`. */
export function witnessed(Joi, seed) {
  const d = dice(seed);
  for (;;) {
    try {
      const { schema, value } = d.pick([object, object, object, object, array, node])(d, Joi, d.int(1, 3));
      const cap =
        d.chance(0.05) &&
        Joi.object({
          cap: Joi.number().required(),
          a: schema.required(),
          b: { c: Joi.number().max(Joi.ref('/cap')).required() },
        });
      const found = cap ? { schema: cap, value: { cap: 1, a: value } } : { schema, value };
      if (acceptor(found.value)(found.schema)) return found;
    } catch {
      // Joi refused to build it, so another is tried.
    }
  }
}
