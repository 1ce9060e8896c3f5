// The long run of the property test, on the built package: node run.mjs [count] [first seed]
import * as core from '@joinery/core';
import Joi18 from 'joi';
import Joi17 from 'joi17';
import { trial } from './trial.mjs';

const [count = 100_000, first = 0] = process.argv.slice(2).map(Number);
const tally = { valid: 0, refused: 0, invalid: 0, output: 0, crashed: 0 };
let slowest = { ms: 0 };
for (let seed = first; seed < first + count; seed++) {
  const start = performance.now();
  const { outcome, detail } = trial(core, (seed >> 2) % 2 ? Joi17 : Joi18, seed);
  const ms = Math.round(performance.now() - start);
  if (ms > slowest.ms) slowest = { ms, seed };
  tally[outcome]++;
  if (outcome !== 'valid') console.log(`${seed} ${outcome}: ${detail.split(' A valid value')[0]}`);
}
console.log(tally, 'slowest:', slowest);
process.exitCode = tally.invalid + tally.output + tally.crashed > 0 || tally.refused >= count / 1000 ? 1 : 0;
