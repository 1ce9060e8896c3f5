import { fork } from '../../random/hash.ts';
import { flagOdds } from '../../realistic/agreement/odds.ts';
import { usualType } from '../../realistic/hint.ts';
import { basic } from '../../spec/demands.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { AnySpec, BinarySpec, BooleanSpec, NeverSpec, SymbolSpec } from '../../spec/types.ts';
import { LOWER } from '../../text/alphabet.ts';
import { listDomain } from '../draw/domain.ts';
import type { Compile, Domain, Draw } from '../draw/node.ts';
import { crossedLengths, reserveUnits } from '../draw/size-limits.ts';
import { accepts } from '../draw/verify.ts';
import { weightsFor } from '../layers/weights.ts';
import { copyOf, fail } from '../state/failure.ts';

const KINDS = ['string', 'number', 'boolean', 'date', 'array', 'object'] as const;

export const compileAny: Compile<AnySpec> = (spec, hint, compiler) => {
  const nodeOf = (type: (typeof KINDS)[number]) => compiler.node(basic(spec, type), hint);
  const usual = nodeOf(usualType(hint));
  return {
    spec,
    converts: false,
    draw: (run, stream) =>
      (run.variation.isWild ? nodeOf(run.random.seek(fork(stream, 0)).pick(KINDS)) : usual).draw(run, stream),
    domain() {
      const domain = usual.domain?.();
      return domain && { ...domain, complete: false };
    },
  };
};

export const compileNever: Compile<NeverSpec> = (spec) => ({
  spec: { ...spec, checked: false },
  converts: false,
  draw: () => fail('contradiction', undefined, spec.reason),
});

export const compileBoolean: Compile<BooleanSpec> = (spec, hint, { policy }) => {
  const weights = weightsFor(spec, hint);
  const [yes = 0, no = 0] = [weights?.true, weights?.false];
  const odds = yes + no > 0 ? () => yes / (yes + no) : flagOdds(hint);
  const draw: Draw = (run, stream) => {
    const random = run.random.seek(stream);
    if (spec.spellings.length > 0 && !weights && ((!run.isRetry && policy.felicity) || random.chance(0.5))) {
      const spelling = copyOf(random.pick(spec.spellings));
      if (accepts(run, spec, spelling)) return spelling;
    }
    return random.chance(run.isRetry ? 0.5 : (odds?.(run) ?? 0.5));
  };
  return { spec, converts: false, draw, domain: () => listDomain([false, true]) };
};

export const compileSymbol: Compile<SymbolSpec> = (spec) => ({
  spec,
  converts: false,
  // A registered symbol is the same one in every draw with this seed, so values stay comparable.
  draw: (run, stream) => Symbol.for(run.random.seek(stream).text(LOWER, 8)),
});

/** Encodings in which any bytes survive being written as text and read back. */
const LOSSLESS = ['base64', 'base64url', 'hex', 'latin1', 'binary'];

export const compileBinary: Compile<BinarySpec> = (spec, _, { policy }) => {
  const encoding = spec.encoding?.toLowerCase() as BufferEncoding | undefined;
  const textual = encoding !== undefined && !LOSSLESS.includes(encoding);
  const wide = encoding !== undefined && /^(utf-?16le|ucs-?2)$/.test(encoding);

  const draw: Draw = (run, stream, _pin, range = spec.range) => {
    const [min, max] = wholeEnds(range, 0);
    if (min > max) return crossedLengths(spec, range);
    const random = run.random.seek(stream);
    const least = Math.min(Math.max(min, run.variation.isWild ? 0 : 8), max);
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
    const at: Domain['at'] = (index, run, stream) => {
      const random = run.random.seek(stream);
      const bytes = Buffer.from(Array.from({ length }, () => random.below(256)));
      bytes.writeUIntBE(index, 0, counted);
      return encoding ? bytes.toString(encoding) : bytes;
    };
    return { size, usual: size, complete: min === max && length === counted, at };
  };
  // Text for an encoding counts as converted by its spec.
  return { spec, converts: false, draw, domain };
};
