// The files of Swagger UI for one document. They are all served from the service itself.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** An OpenAPI document, or a function that makes it when the page is first opened. */
export type DocumentSource = object | (() => object | Promise<object>);

export interface File {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | Buffer;
}

/** Nothing of the document is in the page or its script, so no text of a schema can become markup. */
const pageAt = (folder: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${folder}swagger-ui.css">
<div id="ui"></div>
<script src="${folder}swagger-ui-bundle.js"></script>
<script src="${folder}start.js"></script>
</html>`;

/** Swagger UI reads descriptions as Markdown with HTML in it. Here they are shown as the text that they are. */
const START = `const plain = (_, { React }) => ({ source, className = '' }) =>
  React.createElement('div', { className: 'renderedMarkdown ' + className, style: { whiteSpace: 'pre-wrap' } },
    React.createElement('p', null, String(source ?? '')));
SwaggerUIBundle({
  url: new URL('openapi.json', document.currentScript.src).href,
  dom_id: '#ui',
  validatorUrl: null,
  plugins: [() => ({ wrapComponents: { Markdown: plain } })],
});`;

const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'";
const TYPES: Record<string, string> = {
  '': 'text/html',
  js: 'text/javascript',
  css: 'text/css',
  json: 'application/json',
};

const bundled = (name: string) => (): Promise<Buffer> =>
  readFile(join(createRequire(import.meta.url).resolve('@joinery/http/package.json'), '../dist/swagger-ui', name));

/** Gives the file for what follows the site's own path, or nothing if there is none. `url` is the whole path that was asked for. */
export function siteFor(source: DocumentSource): (rest: string, url: string) => Promise<File> | undefined {
  if (typeof source !== 'function' && (typeof source !== 'object' || source === null))
    throw new TypeError(
      'swaggerUi() needs an OpenAPI document, or a function that gives one: swaggerUi(() => openapi(app, { title, version })).',
    );
  let document: string | undefined;
  const files = new Map<string, (url: string) => string | Promise<string | Buffer>>([
    // Without its last slash, the page would look for its files one level up.
    ['', (url) => pageAt(url.endsWith('/') ? '' : `./${encodeURIComponent(url.slice(url.lastIndexOf('/') + 1))}/`)],
    ['start.js', () => START],
    ['swagger-ui.css', bundled('swagger-ui.css')],
    ['swagger-ui-bundle.js', bundled('swagger-ui-bundle.js')],
    [
      'openapi.json',
      async () => {
        document ??= JSON.stringify(await (typeof source === 'function' ? source() : source));
        return document;
      },
    ],
  ]);
  return (rest, url) => {
    const name = rest.replace(/^\//, '');
    const headers = {
      'content-type': `${TYPES[name.split('.')[1] ?? '']}; charset=utf-8`,
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
    };
    const read = files.get(name);
    return read && Promise.resolve(read(url)).then((body) => ({ status: 200, headers, body }));
  };
}
