import { execFileSync } from 'node:child_process';
import * as core from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { chainTrial, SOUND } from '../fuzz/chain-trial.mjs';
import { trial } from '../fuzz/trial.mjs';
import { built, examples, refusal, times } from '../helpers.mjs';
import impossible from '../schemas/impossible.cjs';
import satisfiable from '../schemas/satisfiable.cjs';

describe('hard schemas', () => {
  it.each(satisfiable(Joi).map(([name, schema, witness, preferences]) => ({ name, schema, witness, preferences })))(
    '$name',
    ({ schema, witness, preferences }) => {
      expect(schema.validate(witness, preferences).error).toBeUndefined();
      for (const includeOptional of [false, true]) {
        expect(examples(schema, { preferences, config: { includeOptional } }, 1000)).not.toContain(undefined);
      }
      expect(built(schema, { preferences })).not.toContain(undefined);
    },
  );
});

describe('impossible schemas', () => {
  it.each(impossible(Joi))('%s', (_, schema, path, kind) => {
    const error = refusal(() => core.example(schema, { seed: 7 }));
    expect(error.path.slice(0, path.length)).toEqual(path);
    expect(error.kind).toBe(kind);
    expect(error.rule).toBeTypeOf('string');
    expect(error.seed).toBe(7);
    expect(error.message).toContain(path.join('.'));
    expect(error.message).toContain('Seed: 7');
  });

  it('are refused under a 256 MB heap', () => {
    const script = `const { example } = require('@joinery/core');
      const names = require('./schemas/impossible.cjs')(require('joi')).map(([, schema]) => { try { example(schema) } catch (e) { return e.name } });
      console.log([...new Set(names)].join());`;
    const printed = execFileSync(process.execPath, ['--max-old-space-size=256', '-e', script], {
      cwd: new URL('..', import.meta.url),
    });
    expect(String(printed).trim()).toBe('GenerationError');
  });
});

const [SCHEMAS, CHAINS] = process.env.ALL_TESTS ? [1500, 400] : [200, 100];

describe('random schemas built around a known value', () => {
  it('give a valid value whose output form is what Joi returns, or very rarely a GenerationError', () => {
    const results = times(SCHEMAS, (seed) => trial(core, Joi, seed)).filter(({ outcome }) => outcome !== 'valid');
    const faults = results.filter(({ outcome }) => outcome !== 'refused');
    expect(faults.map(({ seed, detail }) => `${seed}: ${detail}`)).toEqual([]);
    expect(results.length).toBeLessThanOrEqual(3);
  });
});

describe('free chains of methods', () => {
  it('give valid and unique values, and no false contradiction', () => {
    const results = times(CHAINS, (seed) => chainTrial(core, Joi, seed));
    const faults = results.filter(({ outcome }) => !SOUND.includes(outcome));
    expect(faults.map(({ seed, detail }) => `${seed}: ${detail}`)).toEqual([]);
    expect(new Set(results.map(({ outcome }) => outcome))).toEqual(new Set(SOUND));
  });
});
