import { factory } from '@joinery/core';
import { testRoutes } from '@joinery/http';
import { contract } from '@joinery/http/express';
import express from 'express';
import Joi from 'joi';
import { race, ratio, table, whole } from './measure.mjs';
import { workloads } from './workloads.mjs';

/** Five routes for each of twenty resources. Each has schemas of its own, so that none is analysed only once. */
function service() {
  const app = express().use(express.json());
  for (let i = 0; i < 20; i++) {
    const [records, path] = [new Map(), `/things${i}`];
    const all = Object.values(workloads(Joi)).filter(({ type }) => type === 'object');
    const [body, params] = [all[i % all.length], { id: Joi.number().integer().min(1) }];
    const query = { page: Joi.number().integer().min(1), sort: Joi.valid('name', 'date'), search: Joi.string() };
    const answer = (holds) => (request, response) => response.sendStatus(holds(request.params.id) ? 204 : 404);
    let last = 0;
    app.post(path, contract({ body }), (_, response) => response.json(records.set(++last, true) && { id: last }));
    app.get(path, contract({ query }), (_, response) => response.json([]));
    app.get(
      `${path}/:id`,
      contract({ params }),
      answer((id) => records.has(id)),
    );
    app.put(
      `${path}/:id`,
      contract({ params, body }),
      answer((id) => records.has(id)),
    );
    app.delete(
      `${path}/:id`,
      contract({ params }),
      answer((id) => records.delete(id)),
    );
  }
  return app;
}

/** The service's share runs from a request's arrival to the end of its answer. All else counts as Joinery's. */
async function routeTests() {
  const app = service();
  const { handle } = app;
  let inService = 0;
  app.handle = (request, response, done) => {
    const start = performance.now();
    response.on('prefinish', () => {
      inService += performance.now() - start;
    });
    handle.call(app, request, response, done);
  };
  const start = performance.now();
  const { routes, failures } = await testRoutes(app, { seed: 1 });
  const own = performance.now() - start - inService;
  if (failures.length > 0 || routes.some(({ reached }) => !reached))
    throw new Error('The service is meant to be sound.');
  const requests = routes.reduce((sum, route) => sum + route.requests, 0);
  table(
    'Testing a service of 100 routes',
    ['Requests', "Joinery's share (ms)", "The service's share (ms)", 'Ratio'],
    [[whole(requests), whole(own), whole(inService), ratio(own / inService)]],
  );
}

function contractCost() {
  const rows = Object.entries(workloads(Joi))
    .filter(([, { type }]) => type === 'object')
    .map(([name, schema]) => {
      const body = JSON.parse(JSON.stringify(factory(schema, { seed: 1 }).build()));
      const bare = (request, _, next) => {
        const { error, value } = schema.validate(request.body);
        request.body = value;
        next(error);
      };
      const next = (error) => {
        if (error) throw error;
      };
      const calling = (middleware) => () => middleware({ body }, undefined, next);
      const rates = race(
        { bare: calling(bare), contract: calling(contract({ body: schema })) },
        { rounds: 21, ms: 50 },
      );
      return [name, whole(rates.bare.rate), whole(rates.contract.rate), ratio(rates.bare.rate / rates.contract.rate)];
    });
  table('Requests a second through one middleware', ['Body', 'Bare validation', 'contract', 'Cost'], rows);
}

export default async function http() {
  await routeTests();
  contractCost();
}
