import { createRequire } from 'node:module';
import { library } from '../../tsdown.base.mjs';

// As a dependency, swagger-ui-dist would add 11 MB and an install script that reports to a third party.
const SWAGGER_UI = ['swagger-ui.css', 'swagger-ui-bundle.js', 'swagger-ui-bundle.js.LICENSE.txt', 'LICENSE', 'NOTICE'];
const { resolve } = createRequire(import.meta.url);

export default library(
  { index: 'src/index.ts', express: 'src/express.ts', koa: 'src/koa.ts', hapi: 'src/hapi.ts' },
  { copy: SWAGGER_UI.map((name) => ({ from: resolve(`swagger-ui-dist/${name}`), to: 'dist/swagger-ui' })) },
);
