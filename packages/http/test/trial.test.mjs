// Looking for schemas changes nothing, and still finds them.
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Hapi from '@hapi/hapi';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Joi from 'joi';
import Koa from 'koa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openapi, routesOf, testRoutes } from '../src/index.ts';

const require = createRequire(import.meta.url);
const named = Joi.object({ name: Joi.string().required() });
const aged = Joi.object({ age: Joi.number() });
const keysOf = ({ body }) => Object.keys(body?.describe().keys ?? {});

/** Each puts some work on a body before the handler of POST /things, and has GET /health too. */
const onExpress = (express) => (work) => {
  const step = (request, _, next) => Promise.resolve(work(request.body)).then(() => next(), next);
  const fine = (_, response) => response.json({});
  return express().use(express.json()).post('/things', step, fine).get('/health', fine);
};

function onKoa(work) {
  const step = async (context, next) => {
    await work(context.request.body);
    await next();
  };
  const fine = (context) => Object.assign(context, { body: {} });
  return new Koa().use(new Router().post('/things', step, fine).get('/health', fine).routes());
}

function onHapi(payload) {
  const server = Hapi.server({ debug: false });
  server.route({ method: 'POST', path: '/things', options: { validate: { payload } }, handler: () => ({}) });
  server.route({ method: 'GET', path: '/health', handler: () => ({}) });
  return server;
}

class Store {
  rows = [];
  add(row) {
    this.rows.push(row);
  }
  async wipe() {
    this.rows = ['wiped'];
  }
  find = async () => null;
}

/** Each is given a store that it must not change. */
const STEPS = {
  'writes after it validates': (store) => async (body) => {
    await named.validateAsync(body);
    await store.wipe();
  },
  'writes before it validates': (store) => (body) => {
    store.add(body);
    named.validate(body);
  },
  'ignores the error': (store) => (body) => store.add(named.validate(body)),
  'writes in catch and finally': (store) => (body) => {
    try {
      Joi.assert(body, named);
      throw new Error('refused');
    } catch {
      store.add('caught');
    } finally {
      store.add('finally');
    }
  },
  'writes later': (store) => (body) => {
    named.validate(body);
    setTimeout(() => store.add('timer'), 1);
    process.nextTick(() => store.add('tick'));
    sleep(1).then(() => store.add('promise'));
  },
  'waits before it validates': (store) => async (body) => {
    await sleep(60_000);
    await new Promise((resolve) => setTimeout(resolve, 60_000));
    store.add(await named.validateAsync(body));
  },
  'validates only if a lookup finds nothing': (store) => async (body) => {
    if (await sleep(1, null)) return;
    store.add(await named.validateAsync(body));
  },
  'has an external rule that writes': (store) => {
    const logged = Joi.any().external(() => store.add('external'));
    return async (body) => {
      await logged.validateAsync('not of the request');
      await named.validateAsync(body);
    };
  },
  'leaves a rejection behind': (store) => (body) => {
    named.validate(body);
    Promise.resolve().then(() => {
      store.add('rejected');
      throw new Error('nothing catches this');
    });
  },
  'polls without end': (store) => async (body) => {
    named.validate(body);
    for (;;) store.add(await store.find());
  },
  'makes an object that validates': (store) => {
    class Form extends Store {
      #schema = named;
      check(body) {
        super.add(this.#schema.validate(body));
        store.add(this.rows);
      }
    }
    return (body) => named && new Form().check(body);
  },
  'calls a field of an instance': (store) => {
    const guard = new (class {
      store = store;
      check = (schema, body) => {
        this.store.add('before');
        return schema.validate(body);
      };
    })();
    return (body) => guard.check(named, body);
  },
  'uses private members': (store) => {
    class Guard {
      #schema = named;
      #store = store;
      #log(body) {
        this.#store.add(body);
        return this.#schema.validate(body);
      }
      check(body) {
        return named && this.#log(body);
      }
    }
    const guard = new Guard();
    return guard.check.bind(guard);
  },
  'uses a class that extends Map': (store) => {
    const log = new (class extends Map {
      note(body) {
        store.add(this.set('last', body));
      }
    })();
    return (body) => {
      log.note(body);
      named.validate(body);
    };
  },
  'loads its schema when it runs': (store) => (body) =>
    store.add(require('joi').object({ name: Joi.string() }).validate(body)),
};

/** The inspector does not show the `this` of such a function. */
class WithThis {
  schemas = { named, aged };
  constructor(store) {
    this.store = store;
  }
  once = (body) => {
    this.schemas.named.validate(body);
    this.store.add('after');
  };
  twice = async (body) => {
    await this.schemas.named.validateAsync(body);
    await this.schemas.aged.validateAsync(body);
    this.store.add('after');
  };
  early = async (body) => {
    this.store.add('before');
    await this.schemas.named.validateAsync(body);
  };
  late = async (body) => {
    await this.store.ready;
    await this.schemas.aged.unknown().validateAsync(body);
    this.store.add('after');
  };
}

describe.each([
  ['Express 4', onExpress(express4)],
  ['Express 5', onExpress(express5)],
  ['Koa', onKoa],
  ['hapi', onHapi],
])('%s', (_, serve) => {
  const things = async (work) => (await routesOf(serve(work))).find(({ path }) => path === '/things');

  test.each(Object.entries(STEPS))('a step that %s shows its schema and changes nothing', async (_, make) => {
    const store = new Store();
    expect(keysOf(await things(make(store)))).toEqual(['name']);
    await sleep(5);
    expect(store.rows).toEqual([]);
  });

  test('both schemas are found around a write', async () => {
    let writes = 0;
    const route = await things(async (body) => {
      await named.validateAsync(body);
      writes++;
      await aged.validateAsync(body);
    });
    expect(keysOf(route)).toEqual(['name', 'age']);
    expect(writes).toBe(0);
  });

  test.each([
    ['once', ['name']],
    ['twice', ['name', 'age']],
  ])('a step with its schemas in this gives them all, and writes nothing: %s', async (name, keys) => {
    const store = new Store();
    expect(keysOf(await things(new WithThis(store)[name]))).toEqual(keys);
    expect(store.rows).toEqual([]);
  });

  test.each([
    ['a list', ['POST /things']],
    ['a pattern', [/things/]],
    ['a function', ({ method }) => method === 'POST'],
  ])('no step is called if %s skips its route', async (_, skip) => {
    const store = new Store();
    const { routes } = await testRoutes(serve(new WithThis(store).early), { skip });
    expect(routes.map(({ path }) => path)).toEqual(['/health']);
    expect(store.rows).toEqual([]);
  });

  test('skip is given the schemas of a route', async () => {
    const store = new Store();
    const app = serve(STEPS['writes before it validates'](store));
    const { routes } = await testRoutes(app, { skip: (route) => keysOf(route).includes('name') });
    expect(routes.map(({ path }) => path)).toEqual(['/health']);
    expect(store.rows).toEqual([]);
  });
});

const serve = onExpress(express5);

test('no file, variable of the process or mock is touched for a document', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [mock, sessions] = [vi.fn(), new Map([['kept', 1]])];
  const app = serve(async (body) => {
    writeFileSync(join(folder, 'sync'), 'x');
    await writeFile(join(folder, 'async'), 'x');
    process.env.JOINERY_TOUCHED = 'yes';
    globalThis.touched = true;
    sessions.clear();
    mock(named.validate(body));
    rmSync(folder, { recursive: true });
  });
  const { paths } = await openapi(app, { title: 'Shop', version: '1' });
  expect(paths['/things'].post.requestBody.required).toBe(true);
  expect(existsSync(folder) && readdirSync(folder)).toEqual([]);
  expect(process.env.JOINERY_TOUCHED ?? globalThis.touched).toBeUndefined();
  expect(sessions.size).toBe(1);
  expect(mock).not.toHaveBeenCalled();
});

test('a schema that a step builds has its real rules afterwards', async () => {
  const [roles, taken] = [['admin', 'guest'], new Set()];
  const isFree = (name, helpers) => (taken.has(name) ? helpers.error('any.invalid') : name);
  const build = () =>
    Joi.object({ role: Joi.valid(...roles), name: Joi.string().custom((...args) => isFree(...args)) });
  const [{ body }] = await routesOf(serve((given) => build().validate(given)));
  taken.add('ada');
  expect(body.validate({ role: 'guest', name: 'bob' }).error).toBeUndefined();
  expect(body.validate({ name: 'ada' }).error.details[0].type).toBe('any.invalid');
});

test('a step that waits for something does not go on afterwards, and other validations are left alone', async () => {
  const store = new Store();
  let open;
  store.ready = new Promise((resolve) => {
    open = resolve;
  });
  await routesOf(serve(new WithThis(store).late));
  expect(named.validate({ 'joinery-body': '1' }).error).toBeDefined();
  open();
  await sleep(5);
  expect(store.rows).toEqual([]);
});

test('a misspelt skip stops the run before any step is called', async () => {
  const store = new Store();
  await expect(testRoutes(serve(new WithThis(store).early), { skip: ['POST /thing'] })).rejects.toThrow('no such');
  expect(store.rows).toEqual([]);
});

test('middleware that a skipped route shares runs only for the requests to the other', async () => {
  const paths = new Set();
  const shared = (request, _, next) => {
    aged.validate(request.query);
    paths.add(request.path);
    next();
  };
  const fine = (_, response) => response.json({});
  await testRoutes(express5().use(shared).post('/payments', fine).get('/health', fine), { skip: ['/payments'] });
  expect([...paths]).toEqual(['/health']);
});
