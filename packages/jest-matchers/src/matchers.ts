import { createRequire } from 'node:module';
import { routeMatcher, matchers as shared } from '@joinery/core/adapter/matchers';

/** It is an optional peer, so no bundler should look for it. */
const HTTP: string = '@joinery/http';

/** For `expect.extend`. */
export const matchers: typeof shared & { toPassRouteTests: ReturnType<typeof routeMatcher> } = {
  ...shared,
  toPassRouteTests: routeMatcher(() => createRequire(import.meta.url)(HTTP)),
};
