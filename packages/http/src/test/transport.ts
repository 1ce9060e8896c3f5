// Carries requests to an application in this process: through `inject`, or a port on loopback. No redirect is followed.
import { once } from 'node:events';
import { Agent, createServer, type IncomingMessage, type RequestListener, request, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parse } from 'node:querystring';
import type { Dictionary } from '@joinery/core/adapter/schemas';
import type { Application, ExpressApp, HapiServer, KoaApp } from '../application.ts';
import { layersOf } from '../find/express.ts';
import type { Wire } from './wire.ts';

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly text: string;
  /** Under hapi, the parts as it parsed them. */
  readonly arrived?: Dictionary;
}

/** What the transport needs from whoever sends through it. */
export interface Observer {
  /** Runs the service's work for the current request. */
  within<T>(work: () => T): T;
  noteError(error: unknown): void;
}

export interface Transport {
  /** Rejects if the connection breaks. */
  send(wire: Wire): Promise<Answer>;
  /** Gives up on the request that is under way. */
  abandon(): void;
  parseQuery(text: string): unknown;
  close(): Promise<void>;
}

const LONGEST_ANSWER = 5_000_000;

async function throughInject(server: HapiServer, observer: Observer): Promise<Transport> {
  // Plugins connect to their databases at this step. The server is left so, as stopping it might close them for good.
  if (server._core?.phase === 'stopped') await server.initialize();
  return {
    async send({ method, url, headers, payload }) {
      const response = await observer.within(() => server.inject({ method, url, headers, payload }));
      const { orig, query, payload: body, response: own } = response.request;
      const error = Object(own)._error;
      if (error) observer.noteError(error);
      const arrived = {
        query,
        body,
        ...(orig as Dictionary),
        ...('payload' in Object(orig) && { body: Object(orig).payload }),
      };
      return { status: response.statusCode, headers: response.headers, text: response.payload, arrived };
    },
    abandon() {},
    parseQuery: parse,
    close: async () => {},
  };
}

function answerIn(response: IncomingMessage, resolve: (answer: Answer) => void): void {
  let text = '';
  const finish = (): void => resolve({ status: response.statusCode ?? 0, headers: response.headers, text });
  const cutShort = (): void => {
    finish();
    response.destroy();
  };
  response.setEncoding('utf8').on('end', finish).on('error', finish);
  response.on('data', (chunk: string) => {
    text += chunk;
    if (text.length > LONGEST_ANSWER) cutShort();
  });
  // A stream of events has no end to wait for.
  if (response.headers['content-type']?.includes('event-stream')) cutShort();
}

async function throughPort(
  listener: RequestListener,
  observer: Observer,
  restore: () => void,
  parseQuery: Transport['parseQuery'],
): Promise<Transport> {
  const server = createServer((incoming, response) => observer.within(() => listener(incoming, response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const agent = new Agent({ keepAlive: true });
  return {
    send: ({ method, url, headers, payload }) =>
      new Promise((resolve, reject) => {
        const length = payload === undefined ? {} : { 'content-length': Buffer.byteLength(payload) };
        const options = { host: '127.0.0.1', port, agent, method, path: url, headers: { ...headers, ...length } };
        request(options, (response) => answerIn(response, resolve))
          .on('error', reject)
          .end(payload);
      }),
    abandon: () => agent.destroy(),
    parseQuery,
    async close() {
      restore();
      agent.destroy();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** An error handler of the service may hide the error from its answer, but each layer is handed it. */
function overhearErrors(app: ExpressApp, observer: Observer): () => void {
  const layer = Object.getPrototypeOf(layersOf(app)?.[0] ?? {});
  const name = ['handleError', 'handle_error'].find((one) => one in layer);
  if (!name) return () => {};
  const original = layer[name];
  layer[name] = function (this: unknown, error: unknown, ...rest: unknown[]): unknown {
    observer.noteError(error);
    return original.call(this, error, ...rest);
  };
  return () => Reflect.set(layer, name, original);
}

function throughExpress(app: ExpressApp, observer: Observer): Promise<Transport> {
  // In place of Express's last handler, which would log every refused request with its stack.
  const listener: RequestListener = (incoming, response) =>
    app.handle(incoming, response, (error) => {
      if (error) observer.noteError(error);
      if (response.headersSent) return void (error && response.destroy());
      const own = [Object(error).status, Object(error).statusCode, response.statusCode].find(
        (code) => typeof code === 'number' && code >= 400 && code < 600,
      );
      const status = error ? (own ?? 500) : 404;
      response
        .writeHead(status, { 'content-type': 'text/plain' })
        .end(error ? String(Object(error).message ?? error) : STATUS_CODES[status]);
    });
  const parser = app.get('query parser fn');
  return throughPort(listener, observer, overhearErrors(app, observer), (text) =>
    typeof parser === 'function' ? parser(text) : {},
  );
}

function throughKoa(app: KoaApp, observer: Observer): Promise<Transport> {
  // With a listener there already, Koa adds none that logs.
  app.on('error', observer.noteError);
  return throughPort(app.callback(), observer, () => app.off('error', observer.noteError), parse);
}

export function transportTo({ framework, app }: Application, observer: Observer): Promise<Transport> {
  if (framework === 'hapi') return throughInject(app, observer);
  return framework === 'koa' ? throughKoa(app, observer) : throughExpress(app, observer);
}
