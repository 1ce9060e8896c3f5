// The long run of the property tests, on the built package: node run.mjs [count] [first seed] [witnessed | chains]
import * as core from '@joinery/core';
import Joi18 from 'joi';
import Joi17 from 'joi17';
import { chainTrial, SOUND } from './chain-trial.mjs';
import { trial } from './trial.mjs';

const [count = 100_000, first = 0] = process.argv.slice(2, 4).map(Number);
// Most of the errors here are expected, and their stacks take time.
Error.stackTraceLimit = 4;
/** A trial makes many calls, and none of them may hang. */
const MOST_MS = 20_000;

/** A schema that was built around a value should seldom be refused. A free chain may well be. */
const GENERATORS = {
  witnessed: { attempt: trial, quiet: ['valid'], mostRefused: count / 1000 },
  chains: { attempt: chainTrial, quiet: SOUND, mostRefused: Infinity },
};

function run(name, { attempt, quiet, mostRefused }) {
  const tally = {};
  let slowest = { ms: 0 };
  for (let seed = first; seed < first + count; seed++) {
    const start = performance.now();
    const { outcome, detail } = attempt(core, (seed >> 2) % 2 ? Joi17 : Joi18, seed);
    const ms = Math.round(performance.now() - start);
    if (ms > slowest.ms) slowest = { ms, seed };
    tally[outcome] = (tally[outcome] ?? 0) + 1;
    if (!quiet.includes(outcome)) console.log(`${seed} ${outcome}: ${detail.split(' A valid value')[0]}`);
  }
  console.log(name, tally, 'slowest:', slowest);
  const isSound = Object.keys(tally).every((outcome) => SOUND.includes(outcome));
  return isSound && (tally.refused ?? 0) < mostRefused && slowest.ms < MOST_MS;
}

for (const name of process.argv[4] ? [process.argv[4]] : Object.keys(GENERATORS)) {
  if (!GENERATORS[name]) throw new Error(`There is no generator "${name}". Choose witnessed or chains.`);
  if (!run(name, GENERATORS[name])) process.exitCode = 1;
}
