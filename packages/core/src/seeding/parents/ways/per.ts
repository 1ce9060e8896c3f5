// Under `per`, each record is made for its parent.

import type { Spec } from '../../../spec/types.ts';
import { pathOf } from '../../call/keys.ts';
import { narrowToColumn } from '../../narrow/columns.ts';
import { changeAt } from '../../narrow/paths.ts';
import type { Situation, Way } from '../way.ts';

export function perWays({ plan: { job, per } }: Situation): Way[] {
  if (!per) return [];
  const withKey = (spec: Spec, key: string): Spec =>
    changeAt(spec, pathOf(job, key), (own) => narrowToColumn(own, { required: true, fits: Boolean }));
  return [
    {
      relations: [per],
      choose: ({ parent }) => (parent ? [{ relation: per, parent }] : []),
      narrow: (spec) => per.keys.reduce(withKey, spec),
    },
  ];
}
