// Turns a response that was meant as a success into a 500.
import type { OutgoingHttpHeader, ServerResponse } from 'node:http';

type Headers = readonly (readonly [name: string, value: OutgoingHttpHeader])[];

/** These describe the body that is not sent, whoever set them. */
const OF_THE_BODY =
  /^(etag|last-modified|expires|location|content-(type|length|disposition|encoding|language|location|range))$/;
/** Without these, a browser would not show the 500 to its script. */
const OF_ACCESS = /^(access-control-|vary$)/;

function suitsFailure([name, value]: Headers[number]): boolean {
  const isForCaches = /(cache|surrogate)-control$/.test(name);
  return isForCaches ? /no-store|no-cache/i.test(String(value)) : !OF_THE_BODY.test(name);
}

/** Lists are copied, as a later cookie may be pushed onto one. */
export const headersOf = (response: ServerResponse): Headers =>
  Object.entries(response.getHeaders()).map(([name, value = '']) => [name, Array.isArray(value) ? [...value] : value]);

/** `before` are the headers from before the handler ran. */
export function turnIntoFailure(response: ServerResponse, before: Headers): void {
  const ofAccess = headersOf(response).filter(([name]) => OF_ACCESS.test(name));
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  for (const [name, value] of [...before.filter(suitsFailure), ...ofAccess]) response.setHeader(name, value);
  Object.assign(response, { statusCode: 500, statusMessage: 'Internal Server Error' });
}
