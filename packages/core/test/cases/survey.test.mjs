import * as core from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { tryCases } from '../fuzz/cases.mjs';
import { times } from '../helpers.mjs';
import { score } from '../mutation/score.mjs';
import satisfiable from '../schemas/satisfiable.cjs';
import workloads from '../schemas/workloads.cjs';

describe('on many schemas', () => {
  it('rejected and boundary values notice 98% of the changes to a rule', () => {
    const { real, byCases } = score([...Object.entries(workloads(Joi)), ...satisfiable(Joi)], 30);
    expect(real).toBeGreaterThan(500);
    expect(byCases / real).toBeGreaterThanOrEqual(0.98);
  }, 120_000);

  it('Joi confirms every case of random ones', () => {
    const results = times(16, (seed) => tryCases(core, Joi, seed));
    expect(results.flatMap(({ faults }) => faults)).toEqual([]);
    expect(results.reduce((sum, { found }) => sum + found, 0)).toBeGreaterThan(200);
  }, 120_000);
});
