// Scalar schemas around a known value: each starts from the value and takes on random rules that the value passes.
import { decorate } from './dice.mjs';

const LOWER = 'abcdefghijklmnopqrstuvwxyz';
const UPPER = LOWER.toUpperCase();
const DIGITS = '0123456789';
const quote = (text) =>
  text.replace(/[^\w\s]/g, (char) =>
    char < '\x80' && char !== '-' && /[\\^$.*+?()[\]{}|/]/.test(char) ? `\\${char}` : char,
  );

function classOf(d, char) {
  const options = [quote(char), '.', '\\S', '[^\\n~]'];
  if (/\d/.test(char)) options.push('\\d', '[0-9]', '\\w', '[\\da-f]');
  else if (/[a-z]/.test(char)) options.push('[a-z]', '\\w', '[A-Za-z]', '\\D');
  else if (/[A-Z]/.test(char)) options.push('[A-Z]', '\\w', '[^a-z]');
  else options.push('\\W', '[^a-z\\d]');
  return d.pick(options);
}

/** A pattern that follows a text's shape, loosely. */
function shapeOf(d, text) {
  const runs = text.match(/\d+|[a-z]+|[A-Z]+|[^\da-zA-Z]/g) ?? [];
  const part = (run) => {
    const atom = d.pick([classOf(d, run[0]), classOf(d, run[0]), '.']);
    const body = d.pick([
      quote(run),
      `${atom}+`,
      `${atom}{${run.length}}`,
      `${atom}{1,${run.length + d.int(0, 4)}}`,
      `${atom}*?`,
    ]);
    return d.pick([body, body, body, `(${body})`, `(?:${body}|${d.text(LOWER, 2)})`, `(?:${body})?`]);
  };
  return runs.map(part).join('');
}

function patternFor(d, text) {
  const at = d.int(0, Math.max(0, text.length - 1));
  const char = () => classOf(d, d.pick(text || 'a'));
  const sources = [
    () => `^${shapeOf(d, text)}$`,
    () => `^${shapeOf(d, text)}$`,
    () => `^${shapeOf(d, text.slice(0, at + 1))}`,
    () => `${shapeOf(d, text.slice(at))}$`,
    () => shapeOf(d, text.slice(at, at + 3)),
    () => `^(?=.*${char()})(?=.*${char()})(?!.*${d.pick(['--', '\\s', 'xx', '\\d{9}'])}).{${d.int(0, text.length)},}$`,
    () => `(?<${d.pick('=!')}${classOf(d, text[at - 1] ?? 'a')})${classOf(d, text[at] ?? 'a')}`,
    () => `\\${d.pick('bB')}${quote(text.slice(at, at + 2))}`,
    () => `(^|-)${char()}|${char()}($|_)`,
    () => '^(?!.*(.)\\1\\1)',
    () => '(\\w).*\\1',
    () => d.pick(['^\\p{L}', '\\p{Nd}', '^[\\p{L}\\p{N} ]+$', '\\p{Lu}\\p{Ll}', '[^\\x00-\\x7f]']),
  ];
  const source = d.pick(sources)();
  return new RegExp(source, source.includes('\\p') ? 'u' : d.pick(['', '', '', 'i', 'm', 's', 'u']));
}

function formatted(d, Joi) {
  const word = () => d.text(LOWER, d.int(1, 8));
  const hex = (length) => d.text('0123456789abcdef', length);
  const s = Joi.string();
  return d.pick([
    () => [
      s.email(
        d.pick([{}, { tlds: false }, { tlds: { allow: ['io', 'com'] } }, { multiple: true }, { maxDomainSegments: 2 }]),
      ),
      `${word()}@${word()}.com`,
    ],
    () => [
      s.email({ minDomainSegments: 3, tlds: { deny: ['com', 'org', 'net'] } }),
      `${word()}@${word()}.${word()}.io`,
    ],
    () => [
      s.guid(d.pick([{}, { version: 'uuidv4' }, { version: ['uuidv4', 'uuidv1'], separator: '-' }])),
      `${hex(8)}-${hex(4)}-4${hex(3)}-a${hex(3)}-${hex(12)}`,
    ],
    () => [s.guid({ separator: false }), hex(32)],
    () => [
      s.uri(
        d.pick([
          {},
          { scheme: 'https' },
          { scheme: [/https?/, 'ftp'] },
          { allowRelative: true },
          { domain: { tlds: { allow: ['org'] } } },
        ]),
      ),
      `https://${word()}.org/${word()}`,
    ],
    () => [s.uri({ relativeOnly: true }), `/${word()}/${word()}`],
    () => [s.ip(d.pick([{}, { version: 'ipv4' }, { cidr: 'forbidden' }])), `10.${d.int(0, 255)}.0.${d.int(0, 255)}`],
    () => [s.ip({ version: ['ipv6'], cidr: 'required' }), `fe80::${hex(4)}/64`],
    () => [s.domain(), `${word()}.net`],
    () => [s.hostname(), d.pick([word(), `${word()}.${word()}`])],
    () => [s.hex(d.pick([{}, { byteAligned: true }, { prefix: 'optional' }])), hex(2 * d.int(1, 16))],
    () => [s.hex({ prefix: true }), `0x${hex(d.int(1, 9))}`],
    () => [s.base64(d.pick([{}, { paddingRequired: false }, { urlSafe: true }])), btoa(word())],
    () => [s.dataUri(), `data:image/png;base64,${btoa(word())}`],
    () => [s.isoDate(), new Date(d.int(0, 2e9) * 1000).toISOString()],
    () => [s.isoDate().strict(), new Date(d.int(0, 2e9) * 1000).toISOString().slice(0, 10)],
    () => [s.isoDuration(), `P${d.int(1, 99)}DT${d.int(1, 9)}H`],
    () => [s.creditCard(), d.pick(['4111111111111111', '378282246310005', '5555555555554444'])],
    () => [s.alphanum(), d.text(LOWER + UPPER + DIGITS, d.int(1, 20))],
    () => [s.token(), d.text(`${LOWER}_${DIGITS}`, d.int(1, 20))],
  ])();
}

function string(d, Joi) {
  const part = () => d.text(d.pick([LOWER, LOWER, UPPER, DIGITS, '-_ .@', 'éжß']), d.int(1, 5));
  const [base, value] = d.chance(0.3)
    ? formatted(d, Joi)
    : [Joi.string(), Array.from({ length: d.int(1, 4) }, part).join('')];
  const slack = () => d.pick([0, 0, 1, 3, 20]);
  return [
    base,
    value,
    [
      (s) => s.min(Math.max(0, value.length - slack())),
      (s) => s.max(value.length + slack()),
      (s) => s.length(value.length),
      (s) => s.max(Buffer.byteLength(value) + slack(), 'utf8'),
      (s) => s.length(value.length * 2, 'utf16le'),
      (s) => s.pattern(patternFor(d, value)),
      (s) => s.pattern(patternFor(d, value)),
      (s) => s.pattern(patternFor(d, part() + part()), { invert: true }),
      (s) => s[d.pick(['lowercase', 'uppercase', 'trim', 'normalize', 'insensitive', 'truncate'])](),
      (s) => s.replace(d.pick([/\s+/g, /[aeiou]/, 'x']), d.pick(['', '_'])),
      (s) => s.custom((text, helpers) => (text.length % 2 === value.length % 2 ? text : helpers.error('any.invalid'))),
    ],
  ];
}

function number(d, Joi) {
  const unit = d.pick([1, 1, 1, 10, 100, 4]);
  const value = d.pick([d.int(-20, 20), d.int(0, 5000), d.int(-1e9, 1e9), d.int(0, 10)]) / unit;
  const slack = () => d.pick([0, 0.01, 0.5, 1, 10, 1e6]);
  return [
    Joi.number(),
    value,
    [
      (s) => s.min(value - slack()),
      (s) => s.max(value + slack()),
      (s) => s.greater(value - slack()),
      (s) => s.less(value + slack()),
      (s) => s[d.pick(['integer', 'integer', 'positive', 'negative', 'port', 'unsafe'])](),
      (s) => s.precision(d.int(0, 4)),
      (s) => s.multiple(d.pick([2, 3, 5, 0.25, 0.1, 0.01, Math.abs(value)])),
      (s) => s.invalid(value + 1, value - 1, 0),
      (s) => s.custom((n, helpers) => (Math.round(n) % 3 === Math.round(value) % 3 ? n : helpers.error('any.invalid'))),
    ],
  ];
}

function date(d, Joi) {
  const time = d.int(-1e9, 4e9) * 1000;
  const slack = () => d.pick([0, 1, 1000, 864e5, 864e8]);
  const [base, value] = d.pick([
    [Joi.date(), new Date(time)],
    [Joi.date().iso(), new Date(time).toISOString()],
    [Joi.date().timestamp(), time],
    [Joi.date().timestamp('unix'), time / 1000],
  ]);
  const changes = [
    (s) => s[d.pick(['min', 'greater'])](new Date(time - slack())),
    (s) => s[d.pick(['max', 'less'])](new Date(time + slack())),
    (s) => s[d.pick(['min', 'max'])]('now'),
  ];
  return [base, value, changes];
}

function other(d, Joi) {
  const bytes = Buffer.alloc(d.int(0, 9), 97);
  const sizes = [
    (s) => s[d.pick(['min', 'max', 'length'])](bytes.length + d.int(-1, 1)),
    (s) => s.encoding(d.pick(['hex', 'base64', 'utf8', 'utf16le'])),
  ];
  const even = () =>
    Joi.extend({
      type: 'even',
      base: Joi.number().integer(),
      coerce: { from: 'string', method: (text) => ({ value: text.length }) },
      validate: (n, helpers) => (n % 2 ? { value: n, errors: helpers.error('any.invalid') } : undefined),
    }).even();
  const flag = () => [
    Joi.boolean(),
    d.chance(0.5),
    [(s) => s.truthy('Y', 1), (s) => s.falsy('N'), (s) => s.sensitive()],
  ];
  return d.pick([
    flag,
    flag,
    flag,
    () => [Joi.binary(), bytes, sizes],
    () => [Joi.any(), d.pick([1, 'a', null, true]), []],
    () => [Joi.function(), (a) => a, [(s) => s.arity(1), (s) => s.maxArity(2)]],
    () => [Joi.symbol(), Symbol.for('s'), []],
    () => [d.chance(0.2) ? even() : Joi.number().integer(), 2 * d.int(0, 50), [(s) => s.max(100)]],
  ])();
}

/** Rules that any type can take. */
export function commonChanges(d, value) {
  const stray = () => d.pick([null, '', 0, 'none', 7, true, 'A']);
  return [
    (s) => s.allow(stray()),
    (s) => s.valid(value, stray(), stray()),
    (s) => s.invalid(stray()),
    (s) => s.default(d.pick([value, stray()])),
    (s) => s.example(d.pick([value, stray()])),
    (s) => s.empty(stray()),
    (s) => s.strict(),
    (s) =>
      d.pick([
        s.raw(),
        s.error(new Error('bad')),
        s.label('x'),
        s.strip(),
        s.external((v) => v),
        s.default(() => value),
      ]),
    (s) => d.pick([() => s.failover(value), () => s.warn(), () => s.cast('string'), () => s.warning('w')])(),
  ];
}

export function leaf(d, Joi) {
  const [base, value, changes] = d.pick([string, string, string, number, number, date, other])(d, Joi);
  const accepts = (schema) => {
    const result = schema.required().validate(value, { externals: false });
    return !result.error && !result.warning;
  };
  const ruled = changes.length > 0 ? decorate(d, base, changes, d.int(0, 4), accepts) : base;
  return { schema: decorate(d, ruled, commonChanges(d, value), d.pick([0, 0, 0, 1, 2]), accepts), value };
}
