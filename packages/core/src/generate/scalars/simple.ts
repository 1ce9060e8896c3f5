import { fork } from '../../random/hash.ts';
import { usualType } from '../../realistic/hint.ts';
import { basic } from '../../spec/demands.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { AnySpec, BinarySpec, BooleanSpec, NeverSpec, SymbolSpec } from '../../spec/types.ts';
import { LOWER } from '../../text/alphabet.ts';
import { copy } from '../../util/values.ts';
import { listDomain } from '../draw/domain.ts';
import type { Compile, Domain, Draw } from '../draw/node.ts';
import { crossedLengths, reserveUnits } from '../draw/size-limits.ts';
import { accepts } from '../draw/verify.ts';
import { Heat } from '../state/run.ts';

const KINDS = ['string', 'number', 'boolean', 'date', 'array', 'object'] as const;

export const compileAny: Compile<AnySpec> = (spec, hint, compiler) => {
  const nodeOf = (type: (typeof KINDS)[number]) => compiler.node(basic(spec, type), hint);
  const usual = nodeOf(usualType(hint));
  return {
    spec,
    draw: (run, key) =>
      (run.heat === Heat.wild ? nodeOf(run.random.seek(fork(key, 0)).pick(KINDS)) : usual).draw(run, key),
    domain() {
      const domain = usual.domain?.();
      return domain && { ...domain, complete: false };
    },
  };
};

export const compileNever: Compile<NeverSpec> = (spec) => ({
  spec: { ...spec, checked: false },
  draw: (run) => run.fail('contradiction', undefined, spec.reason),
});

export const compileBoolean: Compile<BooleanSpec> = (spec, _, { policy }) => {
  const draw: Draw = (run, key) => {
    const random = run.random.seek(key);
    if (spec.spellings.length > 0 && (run.heat === Heat.first && policy.felicity ? true : random.chance(0.5))) {
      const spelling = copy(random.pick(spec.spellings));
      if (accepts(run, spec, spelling)) return spelling;
    }
    return random.chance(0.5);
  };
  return { spec, draw, domain: () => listDomain([false, true]) };
};

export const compileSymbol: Compile<SymbolSpec> = (spec) => ({
  spec,
  // A registered symbol is the same one in every draw with this seed, so values stay comparable.
  draw: (run, key) => Symbol.for(run.random.seek(key).text(LOWER, 8)),
});

/** Encodings in which any bytes survive being written as text and read back. */
const LOSSLESS = ['base64', 'base64url', 'hex', 'latin1', 'binary'];

export const compileBinary: Compile<BinarySpec> = (spec, _, { policy }) => {
  const encoding = spec.encoding?.toLowerCase() as BufferEncoding | undefined;
  const textual = encoding !== undefined && !LOSSLESS.includes(encoding);
  const wide = encoding !== undefined && /^(utf-?16le|ucs-?2)$/.test(encoding);

  const draw: Draw = (run, key, _pin, limits = spec.range) => {
    const [min, max] = wholeEnds(limits, 0);
    if (min > max) return crossedLengths(run, spec, limits);
    const random = run.random.seek(key);
    const least = Math.min(Math.max(min, run.heat === Heat.wild ? 0 : 8), max);
    let length = random.int(least, Math.min(max, least + 16, Math.max(least, policy.limits.length)));
    if (wide && length % 2 === 1) length += length < max ? 1 : length > min ? -1 : 0;
    const refused = reserveUnits(run, spec, length, policy);
    if (refused) return refused;
    const bytes = Buffer.alloc(length);
    for (let i = 0; i < length; i += wide ? 2 : 1) bytes[i] = textual ? 97 + random.below(26) : random.below(256);
    return encoding && length > 0 && !(wide && length % 2 === 1) ? bytes.toString(encoding) : bytes;
  };

  const domain = (): Domain | undefined => {
    const [min, max] = wholeEnds(spec.range, 0);
    const length = Math.min(Math.max(min, 6), max);
    if (textual || min > max || length === 0 || length > 1000) return undefined;
    const counted = Math.min(length, 6);
    const size = 2 ** (8 * counted);
    const at: Domain['at'] = (index, run, key) => {
      const random = run.random.seek(key);
      const bytes = Buffer.from(Array.from({ length }, () => random.below(256)));
      bytes.writeUIntBE(index, 0, counted);
      return encoding ? bytes.toString(encoding) : bytes;
    };
    return { size, usual: size, complete: min === max && length === counted, at };
  };
  return { spec, draw, domain };
};
