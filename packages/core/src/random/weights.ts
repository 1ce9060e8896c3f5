/** The position that a share from 0 up to 1 falls on. With no weight at all, any will do. */
export function weightedPosition(share: number, weights: readonly number[]): number {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (!(total > 0)) return Math.floor(share * weights.length);
  let left = share * total;
  const position = weights.findIndex((weight) => {
    left -= weight;
    return left < 0;
  });
  return position < 0 ? weights.findLastIndex(Boolean) : position;
}

/** A position below `count` by Zipf's law: the first is the likeliest, and the more so the higher `skew` is. */
export function skewedPosition(share: number, count: number, skew: number): number {
  const [from, to] = [0.5, count + 0.5];
  const power = 1 - skew;
  const rank =
    power === 0 ? from * (to / from) ** share : (from ** power + share * (to ** power - from ** power)) ** (1 / power);
  return Math.max(0, Math.min(count - 1, Math.floor(rank - from)));
}
