import { fork, mix } from './hash.ts';

/** A shuffle of the integers below `size` that is computed, not stored: a Feistel network with cycle walking. */
export function permutation(size: number, seed: number): (position: number) => number {
  const side = Math.max(2, Math.ceil(Math.sqrt(size)));
  const rounds = [0, 1, 2, 3, 4, 5].map((round) => fork(seed, round));
  return (position) => {
    let left = Math.floor(position / side);
    let right = position % side;
    do {
      for (const round of rounds) {
        const next = (left + (mix(right ^ round) >>> 0)) % side;
        left = right;
        right = next;
      }
    } while (left * side + right >= size);
    return left * side + right;
  };
}
