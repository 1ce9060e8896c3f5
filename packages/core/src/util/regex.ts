/** A pattern without the `g` and `y` flags, which would make each test depend on the last. */
export function stateless({ source, flags }: Pick<RegExp, 'source' | 'flags'>): RegExp {
  return new RegExp(source, flags.replace(/[gy]/g, ''));
}
