import { fork } from '../../random/hash.ts';
import { permutation } from '../../random/permutation.ts';
import { cached } from '../../util/memo.ts';
import { copyOf } from '../state/failure.ts';
import type { Domain } from './node.ts';

export function listDomain(values: readonly unknown[]): Domain {
  return { size: values.length, usual: values.length, complete: true, at: (index) => copyOf(values[index]) };
}

/**
 * A shuffled way through a domain that does not depend on how many values will be taken: first the everyday values,
 * then blocks that grow tenfold, each shuffled on its own.
 */
export function ordering(
  { size, usual, numbered }: Pick<Domain, 'size' | 'usual' | 'numbered'>,
  shuffleSeed: number,
): (position: number) => number {
  if (numbered) return (position) => position;
  const shuffles = new Map<number, (position: number) => number>();
  return (position) => {
    let [start, end] = [0, Math.max(usual, 1)];
    while (position >= end) [start, end] = [end, end * 10];
    const shuffle = cached(shuffles, start, () =>
      permutation(Math.min(end, size) - start, fork(shuffleSeed, start | 0)),
    );
    return start + shuffle(position - start);
  };
}
