import { inNewProcess, median, ratio, table, whole } from './measure.mjs';

const PRELUDE = "const Joi = require('joi'); const { example, factory } = require('@joinery/core');";

/** The time of a first value, compiling included, and the heap that the process then holds. */
function cost(schema) {
  const script = `${PRELUDE} example(Joi.object({ a: Joi.array().items(Joi.string()).unique() })); const schema = ${schema};
    gc(); const before = process.memoryUsage().heapUsed; const start = performance.now();
    const value = example(schema, { seed: 1 }); const ms = performance.now() - start;
    gc(); const bytes = process.memoryUsage().heapUsed - before;
    if (schema.validate(value).error) throw new Error('invalid');
    console.log(JSON.stringify({ ms, bytes }));`;
  const runs = [0, 1, 2].map(() => inNewProcess(script, ['--expose-gc']));
  return { ms: median(runs.map(({ ms }) => ms)), bytes: median(runs.map(({ bytes }) => bytes)) };
}

function loading() {
  const time = (name) =>
    inNewProcess(`const start = performance.now(); require('${name}'); console.log(performance.now() - start)`);
  const runs = Array.from({ length: 15 }, () => [time('joi'), time('@joinery/core')]);
  const [joi, core] = [0, 1].map((i) => median(runs.map((run) => run[i])));
  table('Loading', ['Joi', 'Core, with Joi', 'Ratio'], [[`${whole(joi)} ms`, `${whole(core)} ms`, ratio(core / joi)]]);
}

function growth() {
  const cases = [
    ['unique array of integers', 10_000, (n) => `Joi.array().items(Joi.number().integer()).unique().length(${n})`],
    ['unique array of strings', 10_000, (n) => `Joi.array().items(Joi.string().max(12)).unique().length(${n})`],
    [
      'object of strings',
      100,
      (n) => `Joi.object(Object.fromEntries(Array.from({ length: ${n} }, (_, i) => ['k' + i, Joi.string().max(20)])))`,
    ],
  ];
  const rows = cases.map(([name, size, schema]) => {
    const [small, large] = [size, size * 10].map((n) => cost(schema(n)));
    const sizes = `${whole(size)} → ${whole(size * 10)}`;
    return [
      name,
      sizes,
      `${whole(small.ms)} → ${whole(large.ms)} ms`,
      ratio(large.ms / small.ms),
      ratio(large.bytes / small.bytes),
    ];
  });
  table('Ten times the size', ['Value', 'Size', 'Time', 'Time ratio', 'Memory ratio'], rows);
}

function streaming() {
  const peak = (count) =>
    inNewProcess(`${PRELUDE} const { user } = require('../packages/core/test/schemas/workloads.cjs')(Joi);
      for (const value of factory(user, { unique: ['email'] }).stream(${count}));
      console.log(process.resourceUsage().maxRSS / 1024);`);
  const [small, large] = [1e6, 1e7].map(peak);
  table(
    'Peak memory of a stream with a unique e-mail',
    ['1 million', '10 million', 'Ratio'],
    [[`${whole(small)} MB`, `${whole(large)} MB`, ratio(large / small)]],
  );
}

export default function scale() {
  loading();
  growth();
  streaming();
}
