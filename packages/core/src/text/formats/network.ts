// Hosts and addresses come from the ranges that RFC 2606, RFC 5737 and RFC 3849 reserve for examples.
import type { Random } from '../../random/random.ts';
import { parse } from '../../regex/pattern.ts';
import { escapeRegex } from '../../util/text.ts';
import type { Dictionary } from '../../util/values.ts';
import { textRules } from '../rules.ts';
import { spellerOf } from '../speller.ts';
import type { BuilderFor, FormatBuilder, Words } from './types.ts';

const RESERVED = ['com', 'org', 'net'];
const COMMON = [...RESERVED, 'io', 'dev', 'co', 'info', 'app', 'edu', 'gov', 'uk', 'de', 'fr', 'me', 'us'];

interface Hosts {
  readonly make: ((random: Random, words: Words, label?: string) => string) | undefined;
  /** Sources of patterns, from reserved hosts to any. */
  readonly shapes: readonly string[];
}

function hosts(options: Dictionary, fewest = 2): Hosts {
  const { allow, deny } = (options.tlds || {}) as { allow?: unknown; deny?: unknown };
  const permits = (tld: string): boolean =>
    allow instanceof Set ? allow.has(tld) : !(deny instanceof Set && deny.has(tld));
  const listed =
    allow instanceof Set && allow.size < 200
      ? ([...allow] as string[]).filter((tld) => /^[a-z][a-z\d]*$/.test(tld))
      : [];
  const known = [...new Set([...COMMON.filter(permits), ...listed])];
  const tlds = RESERVED.some(permits) ? RESERVED.filter(permits) : known;
  const min = (options.minDomainSegments as number | undefined) ?? fewest;
  const max = (options.maxDomainSegments as number | undefined) ?? Math.max(min, 8);
  const segments = Math.min(Math.max(min, 2), max);
  const labels = (label: string, less: number): string =>
    `(?:${label}\\.){${Math.max(min - less, 0)},${Math.max(max - less, min - less, 0)}}`;
  const make = (random: Random, words: Words, label?: string): string => {
    let host = segments > 1 ? `example.${random.pick(tlds)}` : random.pick(tlds);
    for (let i = label ? 3 : 2; i < segments; i++) host = `${words.word()}.${host}`;
    return label ? `${label}.${host}` : host;
  };
  return {
    make: tlds.length > 0 && min <= max && segments <= 10 ? make : undefined,
    shapes: [
      `${labels('[a-z]{1,40}', 2)}example\\.(?:${tlds.join('|')})`,
      `${labels('[a-z]{1,40}', 1)}(?:${known.join('|')})`,
      `${labels('[a-zA-Z\\d]+(?:-+[a-zA-Z\\d]+)*', 1)}[a-zA-Z]+`,
    ],
  };
}

const whole = (source: string): RegExp[] => [new RegExp(`^(?:${source})$`)];

export const email: BuilderFor = ({ options }) => {
  const { make, shapes } = hosts(options);
  const atom = "[\\w!#$%&'*+/=?^`{|}~-]+";
  const mailboxes = ['[a-z][a-z\\d]{0,63}', '[a-z][a-z\\d]{0,63}', `${atom}(?:\\.${atom})*`];
  const one = shapes.map((host, i) => `${mailboxes[i]}@${host}`);
  const separator = String(options.separator ?? ',');
  const several = options.multiple
    ? one.map((address) => `${address}(?:${escapeRegex(separator.charAt(0))}${address})+`)
    : [];
  const safe = make && !(options.multiple && /[a-z\d._@]/i.test(separator));
  return {
    ...(safe && {
      make: (random, words) => `${words.mailbox()}@${make(random, words)}`,
      numbered: (random, words, index) => `${words.mailbox()}${index || ''}@${make(random, words)}`,
    }),
    shapes: () => [one[0] as string, `${mailboxes[2]}@${shapes[0]}`, ...one.slice(1), ...several].map(whole),
    caseless: true,
    shortest: 3,
    longest: options.multiple || options.ignoreLength ? Infinity : 254,
  };
};

function hostRecipe(options: Dictionary, fewest: number): FormatBuilder {
  const { make, shapes } = hosts(options, fewest);
  const roomy = make && ((options.maxDomainSegments as number | undefined) ?? 3) >= 3;
  return {
    ...(make && { make: (random, words) => make(random, words, roomy ? words.word() : undefined) }),
    ...(roomy && { numbered: (random, words, index) => make(random, words, `${words.word()}${index || ''}`) }),
    shapes: () => shapes.map(whole),
    longest: 256,
    caseless: true,
  };
}

export const domain: BuilderFor = ({ options }) => hostRecipe(options, 2);

export const hostname: BuilderFor = () => {
  const recipe = hostRecipe({}, 1);
  return { ...recipe, shapes: () => [...(recipe.shapes?.() ?? []), whole('\\d{1,3}(?:\\.\\d{1,3}){3}')] };
};

export const uri: BuilderFor = ({ options, regex }) => {
  const { make: host, shapes } = hosts((options.domain as Dictionary | undefined) ?? {});
  const given = [(options.scheme ?? 'https') as string | RegExp | (string | RegExp)[]].flat();
  const schemes = given.map((scheme) => (typeof scheme === 'string' ? escapeRegex(scheme) : scheme.source));
  const spellers = schemes.map((source) => spellerOf(parse(new RegExp(source)), textRules([])));
  const scheme = (random: Random, words: Words): string =>
    (!options.scheme && words.scheme) || random.pick(spellers)(random, 2);
  const origin = (random: Random, words: Words): string =>
    options.relativeOnly ? '' : `${scheme(random, words)}://${host?.(random, words)}`;
  const start = options.relativeOnly ? '' : `(?:${options.scheme ? schemes.join('|') : 'https?'}):`;
  const [reserved, known] = shapes;
  const path = '(?:/[a-z\\d]+)*(?:/[a-z\\d]+\\.[a-z\\d]+|/)?';
  const anyPath = `(?:[/?#][\\w./?=&#:@~+${options.allowQuerySquareBrackets ? '[\\]' : ''}-]*)?`;
  const located = [reserved + path, reserved + anyPath, known + path, known + anyPath].map(
    (rest) => `${start}//${rest}`,
  );
  return {
    // A relative URI has no host for the `domain` option to accept, and a scheme's pattern may hold anything.
    unsure: Boolean(options.relativeOnly && options.domain) || given.some((scheme) => typeof scheme !== 'string'),
    ...(host && {
      make: (random, words) => origin(random, words) + words.path() || '/',
      numbered: (random, words, index) => `${origin(random, words)}/${index + 1}${words.path()}`,
    }),
    shapes: () => [
      ...(options.relativeOnly && !options.domain ? ['(?:/[a-z\\d]+)+'] : located).map(whole),
      ...(regex
        ? [
            [regex, /^(?:https?:\/\/|\/)[\w./-]+$/],
            [regex, /^[\w./:?=&#-]+$/],
            [regex, /^[a-z]+:\/\/[a-z]+\.(?:com|org|net)\/[a-z]*$/i],
            [regex],
          ]
        : []),
    ],
  };
};

const V4_NETWORKS = ['192.0.2', '198.51.100', '203.0.113'];

export const ip: BuilderFor = ({ options, regex }) => {
  const versions = (options.version as string[] | undefined) ?? ['ipv4'];
  const usual = versions.filter((version) => version !== 'ipvfuture');
  const group = (bits: number): string => (bits & 0xffff).toString(16);
  const masked = (address: string, bits: number): string =>
    options.cidr === 'required' ? `${address}/${bits}` : address;
  const make = (random: Random): string => {
    const version = random.pick(usual.length > 0 ? usual : versions);
    if (version === 'ipv4') return masked(`${random.pick(V4_NETWORKS)}.${random.int(1, 254)}`, random.int(24, 32));
    const tail = `${group(random.bits())}:${group(random.bits())}`;
    return masked(version === 'ipv6' ? `2001:db8:${tail}::${group(random.bits())}` : `v1.${tail}`, random.int(48, 128));
  };
  const reserved = /^(?:192\.0\.2\.|198\.51\.100\.|203\.0\.113\.|2001:db8:)/;
  const plain = /^(?:[1-9]\d*|0)(?:[./](?:[1-9]\d*|0))*$/;
  return { make, shapes: () => (regex ? [[regex, reserved, plain], [regex, reserved], [regex, plain], [regex]] : []) };
};
