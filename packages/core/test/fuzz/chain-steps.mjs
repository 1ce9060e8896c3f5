// biome-ignore-all lint/suspicious/noUselessRegexBackrefs: users' patterns have them
// The methods that a free chain is made of. Each entry rolls its arguments, and gives a method's name with them.

const NUMBERS = [
  ...[0, 1, 2, 3, 5, 10, 100, -1, -10, 0.1, 0.5, 0.07, 2.5, 1e-7, 1e-15, 1e-30, 5e-324],
  ...[1e10, 1e15, 2 ** 53 - 1, 2 ** 53, 1e18, 1e21, 1.5e21, 1e300, -1e18, Number.MAX_VALUE],
];
const LENGTHS = [0, 1, 1, 2, 2, 3, 4, 5, 8, 24, 40, 300];
const COUNTS = [0, 1, 1, 2, 2, 3, 5];
const TIMES = [0, 1, -1, 1.7e12, 1.7e12 + 1, 1.7e12 + 1000, 4e12, 8.64e15, -8.64e15, 'now'];
const LITERALS = [null, '', 'a', 'A', ' a ', 'é', '1', 'true', 0, 1, -1, 0.5, 1e21, true, false, 1n, {}, [], [1]];
const OBJECTS = [{ a: 1 }, { a: 2 }, { a: 'a', b: 1 }, new Date(0)];
const ENCODINGS = [undefined, undefined, undefined, undefined, 'utf8', 'utf8', 'utf16le', 'hex', 'base64', 'latin1'];
const PATTERNS = [
  ...[/^.$/u, /^.$/, /^..$/, /^\d+$/, /^[a-z]+$/, /^[A-Z]{2}$/, /\s/, /^\S+$/, /é/, /e\u0301/, /^[^ -~\s]+$/],
  ...[/^\p{Lu}+$/u, /^\p{Emoji_Presentation}$/u, /^[😀-😏]{2}$/u, /^(a|b)\1$/, /^(\d(\1\.)+)+$/, /^(.*)(\1\1)+$/],
  ...[/^(?:.{3,}.{2})+^$/, /^(a+)+$/, /^(\w+\s?)*$/, /^(\w*)*!$/, /(?<=a)b/, /^(?!a)/, /\bx\b/, /^$/, /^a$/m, /ß/i],
  ...[/^[À-ÿ]$/, /^ﬁ$/, /@/, /^[\s\S]{3}$/u],
];
const PREFERENCES = [
  ...[{ convert: false }, { convert: true }, { noDefaults: true }, { allowUnknown: true }, { skipFunctions: true }],
  ...[{ presence: 'required' }, { presence: 'optional' }, { presence: 'forbidden' }, { abortEarly: false }],
  ...[{ stripUnknown: true }, { stripUnknown: { arrays: true } }, { stripUnknown: { objects: false } }],
  ...[{ dateFormat: 'iso' }, { nonEnumerables: true }],
];
const CUSTOM = [
  (value) => value,
  (value) => (typeof value === 'string' ? value.slice(0, 2) : value),
  (value) => (typeof value === 'number' ? Math.floor(value / 2) : value),
  (value, helpers) => (JSON.stringify(value).length % 2 ? value : helpers.error('any.invalid')),
  () => undefined,
];
export const KEYS = ['a', 'b', 'c', 'phone'];

export const preferences = (d) => (d.chance(0.3) ? d.pick(PREFERENCES) : {});

const plain = (...names) => names.map((name) => () => [name]);
const taking = (list, ...names) => names.map((name) => (d) => [name, d.pick(list)]);
const literal = (d) => d.pick(d.chance(0.85) ? LITERALS : OBJECTS);
const literals = (d) => Array.from({ length: d.int(1, 3) }, () => literal(d));
const reference = (d) => ({ ref: d.pick(KEYS) });
const SIZES = ['min', 'max', 'length'];

/** `child()` gives a nested chain. */
export const COMMON = [
  ...plain('required', 'required', 'optional', 'optional', 'forbidden', 'raw', 'strip', 'strict', 'only', 'warn'),
  ...['valid', 'allow', 'invalid'].map((name) => (d) => [name, ...literals(d)]),
  ...['default', 'default', 'example', 'empty', 'failover'].map((name) => (d) => [name, literal(d)]),
  (d) => [d.pick(['valid', 'invalid', 'default']), reference(d)],
  (_, child) => ['empty', child()],
  (d, child) => ['when', d.pick(KEYS), { is: child(), then: child('any'), otherwise: child('any') }],
  ...taking(PREFERENCES, 'prefs'),
  ...taking(CUSTOM, 'custom'),
  ...taking(['string', 'number', 'map', 'set'], 'cast'),
];

export const STEPS = {
  any: COMMON,
  string: [
    ...[...SIZES, ...SIZES].map((name) => (d) => [name, d.pick(LENGTHS), d.pick(ENCODINGS)]),
    ...[0, 0, 0, 0.5].map((inverted) => (d) => ['pattern', d.pick(PATTERNS), { invert: d.chance(inverted) }]),
    ...plain('lowercase', 'uppercase', 'trim', 'truncate', 'insensitive'),
    (d) => [d.pick(['alphanum', 'token', 'hex', 'base64', 'isoDate', 'isoDuration', 'creditCard', 'dataUri'])],
    (d) => [d.pick(['email', 'domain', 'hostname', 'ip', 'uri', 'guid'])],
    (d) => ['hex', { byteAligned: true, prefix: d.pick([false, true, 'optional']) }],
    (d) => ['replace', d.pick([/a/g, /\s+/g, /^/, /.$/]), d.pick(['', 'é', 'xx'])],
    (d) => [d.pick(SIZES), reference(d)],
    ...taking(['NFC', 'NFD', 'NFKC', 'NFKD'], 'normalize'),
  ],
  number: [
    ...taking(NUMBERS, 'min', 'max', 'min', 'max', 'greater', 'less', 'multiple', 'multiple'),
    ...taking([0, 1, 2, 6, 7, 15, 16, 25, 400, -1], 'precision'),
    ...plain('integer', 'positive', 'negative', 'port', 'unsafe', 'unsafe'),
    (d) => [d.pick(['min', 'less', 'multiple']), reference(d)],
  ],
  boolean: [...taking(LITERALS, 'truthy', 'falsy'), ...plain('sensitive')],
  date: [
    ...taking(TIMES, 'min', 'max', 'greater', 'less'),
    ...taking(['javascript', 'unix'], 'timestamp'),
    ...plain('iso'),
    (d) => [d.pick(['min', 'less']), reference(d)],
  ],
  binary: [...taking(LENGTHS, ...SIZES), ...taking(ENCODINGS, 'encoding')],
  array: [
    ...['items', 'items', 'items', 'ordered', 'has'].map((name) => (_, child) => [name, child()]),
    ...taking(COUNTS, ...SIZES),
    ...plain('single', 'sparse', 'unique', 'sort'),
    (d) => ['unique', d.pick(KEYS), { ignoreUndefined: d.chance(0.5) }],
  ],
  object: [
    ...KEYS.map((key) => (_, child) => ['keys', { [key]: child() }]),
    ...taking(COUNTS, ...SIZES),
    ...[0, 1, 2].map(() => (d) => [d.pick(['and', 'nand', 'or', 'xor', 'oxor']), ...d.some(KEYS, d.int(1, 3))]),
    (d) => [d.pick(['with', 'without']), d.pick(KEYS), d.pick([...KEYS, 'a.b'])],
    (d, child) => ['pattern', d.pick(PATTERNS), child()],
    (d) => ['rename', d.pick(KEYS), d.pick(KEYS), { alias: d.chance(0.3), override: d.chance(0.3) }],
    (d, child) => ['assert', `.${d.pick(KEYS)}`, child()],
    ...plain('unknown'),
  ],
  alternatives: [
    ...[0, 1, 2].map(() => (_, child) => ['try', child()]),
    (d, child) => ['conditional', d.chance(0.5) ? child() : d.pick(KEYS), { then: child() }],
    ...taking(['one', 'all'], 'match'),
  ],
};
