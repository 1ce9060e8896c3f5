export type { Actor, Route, RouteTestOptions, Send } from '@joinery/core/adapter/schemas';
export { routesOf } from './find/index.ts';
export { type OpenApiInfo, openapi } from './openapi/index.ts';
export { formatReport } from './test/format.ts';
export { testRoutes } from './test/index.ts';
export type { Failure, Report, RouteReport } from './test/report.ts';
