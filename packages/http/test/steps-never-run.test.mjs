// No step of a service is called while its routes are found, whatever it keeps its schemas in.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compileFunction } from 'node:vm';
import express from 'express';
import Joi from 'joi';
import { expect, onTestFinished, test } from 'vitest';
import { routesOf } from '../src/index.ts';

const named = Joi.object({ name: Joi.string().required() });
const aged = Joi.object({ age: Joi.number() });
const keysOf = ({ body }) => Object.keys(body?.describe().keys ?? {});
const routesWith = (...steps) => routesOf(steps.reduce((app, step, i) => app.post(`/${i}`, step, () => {}), express()));

class Steps {
  tokens = { validate: () => true };
  schemas = { body: named };
  constructor(writes) {
    this.writes = writes;
    this.assigned = (request) => this.writes.push(this.schemas.body.validate(request.body));
  }
  withoutJoi = (request) => this.writes.push(this.tokens.validate(request.headers.authorization));
  withAnotherValidate = async (request) => {
    await named.validateAsync(request.body);
    this.writes.push(this.tokens.validate(request.headers.authorization));
  };
  withOptionalParts = async (request) => {
    if (this.schemas.query) await this.schemas.query.validateAsync(request.query);
    if (this.schemas.body) await this.schemas.body.validateAsync(request.body);
    this.writes.push('after');
  };
  forUsersOnly = (request) => this.writes.push(request.user && named.validate(request.body));
  writingFirst = (request) => this.writes.push('before') && this.schemas.body.validate(request.body);
  writingFinally = (request) => {
    try {
      this.schemas.body.validate(request.body);
    } finally {
      this.writes.push('finally');
    }
  };
}

test.each([
  ['withoutJoi', []],
  ['withAnotherValidate', ['name']],
  ['withOptionalParts', ['name']],
  ['forUsersOnly', []],
  ['writingFirst', ['name']],
  ['writingFinally', ['name']],
  ['assigned', ['name']],
])('the arrow function %s of an instance writes nothing, and shows %j', async (name, keys) => {
  const writes = [];
  const [route] = await routesWith(new Steps(writes)[name]);
  await sleep(5);
  expect(writes).toEqual([]);
  expect(keysOf(route)).toEqual(keys);
});

class Base {
  check(body, writes) {
    return writes.push(named.validate(body));
  }
}
const sloppy = (source, writes) => compileFunction(`return ${source}`, ['named', 'writes'])(named, writes);

test.each(
  Object.entries({
    'a WeakMap': (writes) => {
      const schemas = new WeakMap([[Base, named]]);
      return (request) => writes.push(schemas.get(Base).validate(request.body));
    },
    'a WeakSet': (writes) => {
      const checked = new WeakSet([Base]);
      return (request) => checked.has(Base) && writes.push(named.validate(request.body));
    },
    'super, twice over': (writes) => {
      const extended = (Parent) =>
        class extends Parent {
          check(body) {
            return super.check(body, writes);
          }
        };
      const guard = new (extended(extended(Base)))();
      return (request) => Joi.isError(guard.check(request.body));
    },
    'super in an arrow function': (writes) =>
      new (class extends Base {
        step = (request) => Joi.isError(super.check(request.body, writes));
      })().step,
    'a static field': (writes) =>
      class extends Base {
        static schema = named;
        static step = (request) => writes.push(this.schema.validate(request.body));
      }.step,
    'the only instance of a class': (writes) =>
      new (class {
        only = named;
        step() {
          return (request) => writes.push(this.only.validate(request.body));
        }
      })().step(),
    'a plain object': (writes) =>
      ({
        plain: named,
        step() {
          return (request) => writes.push(this.plain.validate(request.body));
        },
      }).step(),
    'code that is not strict': (writes) =>
      sloppy('function (request) { var package = request.body; writes.push(1); named.validate(package); }', writes),
  }),
)('a schema behind %s is found, and nothing is written', async (_, make) => {
  const writes = [];
  expect((await routesWith(make(writes))).map(keysOf)).toEqual([['name']]);
  expect(writes).toEqual([]);
});

test('a weak collection keeps its entries', async () => {
  const schemas = new WeakMap([[Base, named]]);
  await routesWith((request) => schemas.delete(Base) && schemas.set(Steps, aged).get(Steps).validate(request.body));
  expect(schemas.get(Base)).toBe(named);
  expect(schemas.has(Steps)).toBe(false);
});

class Guard {
  constructor(schema) {
    this.schema = schema;
  }
  field = (request) => this.schema.validate(request.body);
  made() {
    return ({ body }) => this.schema.validate(body);
  }
}

test('each field has the schema of its own instance', async () => {
  expect((await routesWith(new Guard(named).field, new Guard(aged).field)).map(keysOf)).toEqual([['name'], ['age']]);
});

test('a route has no schema where several instances could have made its step', async () => {
  const routes = await routesWith(new Guard(named).made(), new Guard(aged).made());
  expect(routes.map(({ noSchema }) => noSchema)).toEqual([true, true]);
});

test('a step that cannot be copied is not called, and its route has no schema', async () => {
  const writes = [];
  const step = sloppy(
    'function (request) { var package = this; writes.push(1); named.validate(request.body); }',
    writes,
  );
  expect((await routesWith(step))[0].noSchema).toBe(true);
  expect(writes).toEqual([]);
});

test.each([
  ['import()', "await import('./schemas.cjs')"],
  ['require', "require('./schemas.cjs')"],
])(
  'a schema behind %s is found, and its module gets real answers from Joi',
  (_, load) => {
    const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const pathOf = (name) => JSON.stringify(createRequire(import.meta.url).resolve(name));
    const schemas = `
    const Joi = require(${pathOf('joi')});
    exports.port = Joi.number().validate('80').value;
    exports.named = Joi.object({ name: Joi.string() });`;
    const main = `
    require(${pathOf('joi')});
    let writes = 0;
    const step = async (request) => { (${load}).named.validate(request.body); writes++; };
    const app = require(${pathOf('express')})().post('/', step, () => {});
    require(${pathOf('@joinery/http')}).routesOf(app).then(([{ body }]) => {
      console.log(JSON.stringify({ type: body?.type, writes, port: require('./schemas.cjs').port }));
    });`;
    writeFileSync(join(folder, 'schemas.cjs'), schemas);
    writeFileSync(join(folder, 'main.cjs'), main);
    const printed = execFileSync(process.execPath, [join(folder, 'main.cjs')], { encoding: 'utf8' });
    expect(JSON.parse(printed)).toEqual({ type: 'object', writes: 0, port: 80 });
  },
  30_000,
);
