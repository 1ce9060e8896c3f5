import { createRequire } from 'node:module';
import { example, factory } from '@joinery/core';
import Felicity from 'felicity';
import Joi from 'joi';
import { inNewProcess, median, race, ratio, table, whole } from './measure.mjs';
import { handWritten, userPeers } from './peers.mjs';
import { workloads } from './workloads.mjs';

// Felicity takes schemas of its own Joi only.
const FelicityJoi = createRequire(createRequire(import.meta.url).resolve('felicity'))('joi');

/** For each workload, Felicity's time for the first value of a schema over Joinery's. Building the schemas is not timed. */
function firstValues() {
  const rounds = Array.from({ length: 21 }, () => {
    const timesOf = (joi, make, count) => {
      const fresh = Array.from({ length: count }, () => workloads(joi));
      return Object.keys(fresh[0]).map((name) => {
        const start = performance.now();
        for (const all of fresh) make(all[name]);
        return (performance.now() - start) / count;
      });
    };
    return [timesOf(Joi, example, 20), timesOf(FelicityJoi, (schema) => Felicity.example(schema), 5)];
  });
  const medianOf = (tool, i) => median(rounds.map((round) => round[tool][i]));
  return rounds[0][0].map((_, i) => medianOf(1, i) / medianOf(0, i));
}

/** The same for the very first value of a process, when no code is warm and nothing is cached. Loading is not timed. */
function veryFirstValues(names) {
  const timeOf = (name, tool, joi) =>
    inNewProcess(`const [{ example }, Joi] = [require('${tool}'), ${joi}];
      import('./workloads.mjs').then(({ workloads }) => {
        const schema = workloads(Joi).${name};
        const start = performance.now();
        example(schema);
        console.log(performance.now() - start);
      });`);
  const theirJoi = "require('node:module').createRequire(require.resolve('felicity'))('joi')";
  const ratioFor = (name) => timeOf(name, 'felicity', theirJoi) / timeOf(name, '@joinery/core', "require('joi')");
  return names.map((name) => median(Array.from({ length: 7 }, () => ratioFor(name))));
}

export default function generate() {
  const theirs = workloads(FelicityJoi);
  const rows = [];
  const rates = {};
  for (const [name, schema] of Object.entries(workloads(Joi))) {
    const made = factory(schema);
    const ready = made.buildList(1000);
    let next = 0;
    const results = race({
      factory: () => made.build(),
      example: () => example(schema),
      'hand-written Faker': handWritten[name],
      Felicity: () => Felicity.example(theirs[name]),
      ...(name === 'user' && userPeers(schema)),
      'Joi validate': () => schema.validate(ready[next++ % 1000]).value,
    });
    rates[name] = Object.fromEntries(Object.entries(results).map(([tool, { rate }]) => [tool, rate]));
    for (const [tool, { rate, sample }] of Object.entries(results)) {
      const valid = sample.filter((value) => !schema.validate(value).error).length / sample.length;
      if (valid < 1 && /^(factory|example)/.test(tool)) throw new Error(`${tool} made an invalid ${name}`);
      rows.push([name, tool, whole(rate), `${Math.floor(valid * 100)}%`]);
    }
  }
  table('Values a second', ['Schema', 'Tool', 'A second', 'Valid in the sample'], rows);

  const over = (ours, peer) => Object.values(rates).map((rate) => rate[ours] / rate[peer]);
  const line = (name, ratios) => [name, ...[...ratios, median(ratios)].map(ratio)];
  table(
    'Ratios',
    ['Case', ...Object.keys(rates), 'Median'],
    [
      line('A factory, over hand-written Faker', over('factory', 'hand-written Faker')),
      line('A factory, over Felicity', over('factory', 'Felicity')),
      line('`example`, over Felicity', over('example', 'Felicity')),
      line('The first value of a new schema, over Felicity', firstValues()),
      line('The very first value of a process, over Felicity', veryFirstValues(Object.keys(rates))),
    ],
  );
}
