// One small service, in each framework. It is sound, unless it is given a bug by name.
import { randomUUID } from 'node:crypto';
import Hapi from '@hapi/hapi';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Joi from 'joi';
import Koa from 'koa';

const id = Joi.string().guid().required();
const login = Joi.object({ email: Joi.string().email().required(), password: Joi.string().min(8).required() });
const project = Joi.object({ name: Joi.string().max(30).required(), note: Joi.string().allow('', null).optional() });
const task = Joi.object({ title: Joi.string().required(), tags: Joi.array().items(Joi.string()), ownerId: id });
const paging = Joi.object({ limit: Joi.number().integer().min(1).max(50), sort: Joi.string(), done: Joi.boolean() });

function routesWith(bug) {
  const [users, sessions, projects, tasks] = [new Map(), new Map(), new Map(), new Map()];
  const add = (store, fields) => {
    const record = { id: randomUUID(), ...fields };
    store.set(record.id, record);
    return record;
  };
  const crashIf = (name, holds, message) => {
    if (bug === name && holds) throw new Error(message);
  };
  const find = (store, key, value) => [...store.values()].find((one) => one[key] === value);
  const taskIn = ({ projectId, id }) => (tasks.get(id)?.projectId === projectId ? tasks.get(id) : undefined);
  const [ofProject, ofTask] = [Joi.object({ projectId: id }), Joi.object({ projectId: id, id })];

  function signUp({ body }) {
    crashIf('twice', find(users, 'email', body.email), 'duplicate key value violates "users_email"');
    return find(users, 'email', body.email) ? [409] : [201, { id: add(users, body).id }];
  }
  function logIn({ body }) {
    const user = find(users, 'email', body.email);
    return user?.password === body.password ? [200, { token: add(sessions, { user }).id }] : [401];
  }
  function addProject({ body }) {
    crashIf('nul', JSON.stringify(body).includes('\\u0000'), 'invalid byte sequence');
    crashIf('max', body.name.length > 29, 'value too long for type character varying(29)');
    if (bug === 'rejection' && body.note === null) Promise.reject(new Error('the mail was not sent'));
    return [201, { data: add(projects, body) }];
  }
  function showProject({ params }) {
    crashIf('unknown id', !projects.has(params.id), "Cannot read properties of undefined (reading 'name')");
    return projects.has(params.id) ? [200, projects.get(params.id)] : [404];
  }
  function addTask({ params: { projectId }, body }) {
    return projects.has(projectId) && users.has(body.ownerId) ? [201, add(tasks, { ...body, projectId })] : [404];
  }
  const listProjects = () => [200, [...projects.values()]];
  const showTask = ({ params }) => (taskIn(params) ? [200, taskIn(params)] : [404]);
  const dropTask = ({ params }) => [taskIn(params) && tasks.delete(params.id) ? 204 : 404];
  const dropProject = ({ params }) => [projects.delete(params.id) ? 204 : 404];
  const locked = (handle) => (request) =>
    sessions.has(request.headers.authorization?.slice('Bearer '.length)) ? handle(request) : [401];
  return [
    ['delete', '/projects/:id', { params: Joi.object({ id }) }, locked(dropProject)],
    ['delete', '/projects/:projectId/tasks/:id', { params: ofTask }, locked(dropTask)],
    ['get', '/projects/:projectId/tasks/:id', { params: ofTask }, locked(showTask)],
    ['post', '/projects/:projectId/tasks', { params: ofProject, body: task.required() }, locked(addTask)],
    ['get', '/projects/:id', { params: Joi.object({ id }) }, locked(showProject)],
    ['get', '/projects', { query: paging }, locked(listProjects)],
    ['post', '/projects', { body: bug === 'no body' ? project : project.required() }, locked(addProject)],
    ['post', '/login', { body: login.required() }, logIn],
    ['post', '/users', { body: login.required() }, signUp],
  ];
}

const problemIn = (schemas, request) =>
  Object.entries(schemas).find(([part, schema]) => schema.validate(request[part]).error);

/** With `inside`, the handlers validate, so that no middleware shows a schema. */
const onExpress =
  (express, inside = false) =>
  (bug) => {
    const app = express().use(express.json());
    const validate = (schemas) => (request, response, next) =>
      problemIn(schemas, request) ? response.status(400).json({ message: 'invalid' }) : next();
    for (const [method, path, schemas, handle] of routesWith(bug)) {
      const handler = (request, response) => {
        const [status, body] = inside && problemIn(schemas, request) ? [400] : handle(request);
        response.status(status).json(body ?? {});
      };
      app[method](path, inside ? [] : validate(schemas), handler);
    }
    return app.use((error, _request, response, _next) =>
      response.status(error.status ?? 500).json({ message: 'Oops' }),
    );
  };

function onKoa(bug) {
  const router = new Router();
  const partsOf = ({ params, query, headers, request }) => ({ params, query, headers, body: request.body });
  const validate = (schemas) => (context, next) => (problemIn(schemas, partsOf(context)) ? context.throw(400) : next());
  for (const [method, path, schemas, handle] of routesWith(bug)) {
    router[method](path, validate(schemas), (context) => {
      const [status, body] = handle(partsOf(context));
      Object.assign(context, { body, status });
    });
  }
  return new Koa().use(bodyParser()).use(router.routes());
}

function onHapi(bug) {
  const server = Hapi.server({ debug: false });
  for (const [method, path, { body: payload, ...others }, handle] of routesWith(bug)) {
    const handler = ({ params, query, headers, payload: body }, toolkit) => {
      const [status, result] = handle({ params, query, headers, body });
      return toolkit.response(result).code(status);
    };
    server.route({
      method,
      path: path.replace(/:(\w+)/g, '{$1}'),
      handler,
      options: { validate: { payload, ...others } },
    });
  }
  return server;
}

export const SERVICES = {
  'Express 4': onExpress(express4),
  'Express 5': onExpress(express5),
  'Express with validating handlers': onExpress(express5, true),
  Koa: onKoa,
  hapi: onHapi,
};

export const actors = {
  async member(send) {
    const body = { email: 'member@example.com', password: 'correct horse' };
    await send({ method: 'POST', path: '/users', body });
    const { token } = (await send({ method: 'POST', path: '/login', body })).body;
    return { headers: { authorization: `Bearer ${token}` } };
  },
};
