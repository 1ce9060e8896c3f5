import { createRequire } from 'node:module';
import { example, factory } from '@joinery/core';
import Felicity from 'felicity';
import Joi from 'joi';
import { race, ratio, table, whole } from './measure.mjs';
import { handWritten, userPeers } from './peers.mjs';
import { buildUser, workloads } from './workloads.mjs';

// Felicity takes schemas of its own Joi only.
const FelicityJoi = createRequire(createRequire(import.meta.url).resolve('felicity'))('joi');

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
      ...(name === 'user' && {
        ...userPeers(schema),
        'example, new schema each time': () => example(buildUser(Joi)),
        'Felicity, new schema each time': () => Felicity.example(buildUser(FelicityJoi)),
      }),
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

  const compare = (name, ours, peer) => [`${ours}, \`${name}\``, peer, ratio(rates[name][ours] / rates[name][peer])];
  table(
    'Ratios',
    ['Case', 'Against', 'Ratio'],
    [
      ...Object.keys(rates).map((name) => compare(name, 'factory', 'hand-written Faker')),
      compare('user', 'factory', 'Felicity'),
      compare('order', 'factory', 'Felicity'),
      compare('booking', 'factory', 'Joi validate'),
      ...['user', 'order', 'booking'].map((name) => compare(name, 'example', 'Felicity')),
      compare('user', 'example, new schema each time', 'Felicity, new schema each time'),
    ],
  );
}
