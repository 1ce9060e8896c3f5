import type { Format } from '../../spec/types.ts';
import { HEX } from '../alphabet.ts';
import { creditCard, guid } from './identifiers.ts';
import { isoDate } from './iso-date.ts';
import { domain, email, hostname, ip, uri } from './network.ts';
import type { BuilderFor, FormatBuilder } from './types.ts';

const BUILDERS: Record<string, BuilderFor> = {
  creditCard,
  domain,
  email,
  guid,
  hostname,
  ip,
  isoDate,
  uri,
  alphanum: () => ({ exactly: [/^[a-zA-Z0-9]+$/] }),
  token: () => ({ exactly: [/^\w+$/] }),
  hex({ options }) {
    const prefix = options.prefix === true ? '0x' : '';
    const digits = prefix ? /^0x[\da-f]+$/i : options.prefix ? /^(?:0x)?[\da-f]+$/i : /^[\da-f]+$/i;
    return {
      exactly: options.byteAligned ? [digits, /^(?:..)+$/] : [digits],
      make: (random) => prefix + random.text(HEX, 16),
      shapes: () => [[prefix ? /^0x[\da-f]+$/ : /^[\da-f]+$/]],
    };
  },
  base64({ options }) {
    const char = options.urlSafe ? '[\\w-]' : '[A-Za-z\\d+/]';
    const optional = options.paddingRequired ? '' : '?';
    return {
      exactly: [new RegExp(`^(?:${char}{4})*(?:${char}{2}(?:==)${optional}|${char}{3}=${optional})?$`)],
      make: (_, words) => btoa(`${words.word()} ${words.word()}`),
    };
  },
  dataUri: () => ({
    make: (_, words) => `data:text/plain;base64,${btoa(`${words.word()} ${words.word()}`)}`,
    shapes: () => [
      [/^data:(?:text\/plain|image\/png|image\/jpeg|application\/pdf);base64,(?:[A-Za-z\d]{4})+$/],
      [/^data:[\w+.-]+\/[\w+.-]+;base64,(?:[A-Za-z\d]{4})*$/],
      [/^data:[\w+.-]+\/[\w+.-]+;.*$/],
    ],
    shortest: 9,
  }),
  isoDuration: () => ({
    exactly: [/^P(?=.)(?:\d+Y)?(?:\d+M)?(?:\d+W)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+S)?)?$/],
    make: (random) => random.pick([`P${random.int(1, 30)}D`, `PT${random.int(1, 59)}M`, `PT${random.int(1, 12)}H30M`]),
  }),
};

export function builderOf(format: Format): FormatBuilder {
  return BUILDERS[format.name]?.(format) ?? {};
}
