import { library } from '../../tsdown.base.mjs';

export default library({ index: 'src/index.ts', express: 'src/express.ts', koa: 'src/koa.ts', hapi: 'src/hapi.ts' });
