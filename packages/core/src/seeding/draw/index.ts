// The third stage: draws records that the table can hold, each with its parents.

import { GenerationError } from '../../errors.ts';
import { traitsOf } from '../../spec/traits.ts';
import { SeedProblem } from '../error.ts';
import { type DrawAround, type DrawnRecord, type ParentChooser, withParents } from '../parents/chooser.ts';
import type { Attempt } from '../parents/way.ts';
import type { TablePlan } from '../plan/table.ts';
import { Drawer } from './drawer.ts';
import { tableMaker } from './maker.ts';

export interface Records {
  /** How many its keys allow, as far as that can be counted. */
  readonly capacity: number;
  /** The record of an attempt, or why it gives none. */
  at(attempt: Attempt): DrawnRecord;
}

/** Turns a failure to generate into one that names the table, and the constraint if it was one. */
function explained({ job, destination }: TablePlan, cause: unknown, record?: number): unknown {
  if (!(cause instanceof GenerationError)) return cause;
  const { path, rule, kind, summary } = cause;
  const isShortage = rule === 'unique';
  const constraint = isShortage
    ? destination.unique.find(({ keys }) => keys.includes(path.join('.')))?.name
    : undefined;
  const isNarrowed = kind === 'contradiction' && destination.narrowings.has(String(path[0]));
  const problem = constraint
    ? `the unique constraint "${constraint}" has too few values left. ${summary.replace(/Change the schema\.$/, 'Lower the count, or change the schema.')}`
    : `${isNarrowed ? 'under the limits of its column too, ' : ''}${summary}`;
  return new SeedProblem({ table: job.name, problem, record, rule: constraint ?? rule, path, cause, isShortage });
}

function compile(plan: TablePlan, chooser: ParentChooser, total: number): Records {
  const { job } = plan;
  const table = tableMaker(plan, chooser, total);
  const { engine, uniqueness } = table.maker;
  const drawer = new Drawer(job, table);
  const draw: DrawAround = (attempt, pin) => drawer.draw(attempt, pin);
  const hasFreeKeys =
    engine.spec.type === 'object' && engine.spec.dependencies.length === 0 && !traitsOf(job.spec).contextual;
  return {
    capacity: Math.min(uniqueness?.capacity ?? Infinity, ...chooser.ways.map(({ capacity = Infinity }) => capacity)),
    at(attempt) {
      chooser.parents.related.startRecord();
      try {
        return withParents(job, chooser, attempt, draw, hasFreeKeys);
      } catch (error) {
        throw explained(plan, error, attempt.index);
      }
    },
  };
}

/** `total` is the most records that will be drawn, without redraws. */
export function recordsFor(plan: TablePlan, chooser: ParentChooser, total: number): Records {
  try {
    return compile(plan, chooser, total);
  } catch (error) {
    throw explained(plan, error);
  }
}
